#include "report/latex.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/support/text.hpp"
#include "report/text_table.hpp"
#include "report/wording.hpp"

namespace srank {
namespace {

std::map<std::string, std::string> latex_commands() {
  std::map<std::string, std::string> commands{{"\\", "\\textbackslash{}"},
                                              {"~", "\\textasciitilde{}"},
                                              {"^", "\\textasciicircum{}"},
                                              {"<", "\\textless{}"},
                                              {">", "\\textgreater{}"},
                                              {"|", "\\textbar{}"},
                                              {"`", "\\textasciigrave{}"},
                                              {"'", "\\textquotesingle{}"},
                                              {"\"", "\\texttt{\\char34}"},
                                              {"[", "{[}"},
                                              {"*", "{*}"},
                                              {"†", "\\ensuremath{\\dagger}"},
                                              {"‡", "\\ensuremath{\\ddagger}"},
                                              {"§", "\\ensuremath{\\mathsection}"},
                                              {"–", "--"},
                                              {"—", "---"}};
  for (const std::string letter : {"&", "%", "$", "#", "_", "{", "}"}) commands[letter] = "\\" + letter;
  // pdfLaTeX knows none of these as text.
  constexpr std::array<std::pair<const char*, const char*>, 47> symbols{
      {{"α", "alpha"}, {"β", "beta"},    {"γ", "gamma"},  {"δ", "delta"},  {"ε", "varepsilon"}, {"ϵ", "epsilon"},
       {"ζ", "zeta"},  {"η", "eta"},     {"θ", "theta"},  {"ι", "iota"},   {"κ", "kappa"},      {"λ", "lambda"},
       {"μ", "mu"},    {"ν", "nu"},      {"ξ", "xi"},     {"π", "pi"},     {"ρ", "rho"},        {"σ", "sigma"},
       {"τ", "tau"},   {"υ", "upsilon"}, {"φ", "varphi"}, {"χ", "chi"},    {"ψ", "psi"},        {"ω", "omega"},
       {"Γ", "Gamma"}, {"Δ", "Delta"},   {"Θ", "Theta"},  {"Λ", "Lambda"}, {"Ξ", "Xi"},         {"Π", "Pi"},
       {"Σ", "Sigma"}, {"Φ", "Phi"},     {"Ψ", "Psi"},    {"Ω", "Omega"},  {"∞", "infty"},      {"≤", "leq"},
       {"≥", "geq"},   {"≈", "approx"},  {"≠", "neq"},    {"×", "times"},  {"·", "cdot"},       {"±", "pm"},
       {"‖", "Vert"},  {"√", "surd"},    {"ℓ", "ell"},    {"⟨", "langle"}, {"⟩", "rangle"}}};
  for (const auto& [letter, name] : symbols) commands[letter] = fmt::format("\\ensuremath{{\\{}}}", name);
  commands["−"] = "\\ensuremath{-}";
  int digit = 0;
  for (const char* letter : {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"})
    commands[letter] = fmt::format("\\textsubscript{{{}}}", digit++);
  digit = 0;
  for (const char* letter : {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"})
    commands[letter] = fmt::format("\\textsuperscript{{{}}}", digit++);
  return commands;
}

/// The accented letters that LaTeX's default font encoding can build.
bool is_plain_letter(const std::string& letter) {
  constexpr std::string_view accented =
      "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĞğİıŁłŃńŐőŒœŘřŚśŞşŠšŰűŹźŻżŽž";
  return letter.size() == 1 || (letter.size() == 2 && accented.find(letter) != std::string_view::npos);
}

std::string latex_text(const std::string& raw) {
  static const std::map<std::string, std::string> commands = latex_commands();
  const std::string text = on_one_line(raw);
  std::string escaped;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end) {
    for (++end; end < text.size() && continues_character(text[end]);) ++end;
    const std::string letter = text.substr(start, end - start);
    if (const auto command = commands.find(letter); command != commands.end()) {
      escaped += command->second;
    } else {
      // Any other character stops pdfLaTeX, so only an engine that reads Unicode is shown it.
      escaped += is_plain_letter(letter) ? letter : "\\ifdefined\\Umathcode " + letter + "\\else?\\fi{}";
    }
  }
  return escaped;
}

/// 1.5e-08 as a power of ten, and a minus as a minus, in each word that is a number.
std::string typeset_numbers(const std::string& text) {
  std::string typeset;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::max(start + 1, std::min(text.find_first_of(" ()", start), text.size()));
    const std::string word = text.substr(start, end - start);
    const std::size_t exponent = std::min(word.find("e-"), word.find("e+"));
    const auto power = exponent == std::string::npos ? std::nullopt : parse_integer(word.substr(exponent + 1));
    const bool is_number = word.find_first_not_of("0123456789.e+-") == std::string::npos && parse_real(word);
    if (is_number && power) {
      const std::string factor = word.substr(0, exponent);
      typeset += fmt::format("\\ensuremath{{{}10^{{{}}}}}", factor == "1" ? "" : factor + "\\cdot", *power);
    } else {
      typeset += is_number && word[0] == '-' ? "\\ensuremath{" + word + "}" : latex_text(word);
    }
    start = end;
  }
  return typeset;
}

std::string latex_cell(const TableCell& cell, bool is_for_print) {
  std::string text = is_for_print ? typeset_numbers(cell.text) : latex_text(cell.text);
  // Marks hang in the gap, so that digits stay in line.
  if (cell.marks.any()) text += "\\rlap{\\textsuperscript{" + latex_text(mark_signs(cell.marks)) + "}}";
  return cell.span == 1 ? text : fmt::format("\\multicolumn{{{}}}{{c}}{{{}}}", cell.span, text);
}

std::string latex_line(const std::vector<TableCell>& cells, bool is_for_print) {
  std::string line;
  for (const TableCell& cell : cells)
    line.append(&cell == cells.data() ? "" : " & ").append(latex_cell(cell, is_for_print));
  return line + " \\\\\n";
}

/// Words stand at the left, and numbers at the right.
std::string column_types(const ResultTable& table) {
  std::string types(table.header.back().size(), 'r');
  for (std::size_t i = 0; table.is_for_print && i < table.key_columns; ++i) {
    const bool has_words = std::any_of(table.rows.begin(), table.rows.end(), [&](const auto& cells) {
      return !cells[i].text.empty() && cells[i].text != "∞" && !parse_real(cells[i].text);
    });
    if (has_words) types[i] = 'l';
  }
  return types;
}

}  // namespace

std::string latex(const ResultTable& table) {
  const std::string types = column_types(table);
  std::string text = "\\begin{tabular}{" + types + "}\n\\hline\n";
  for (const auto& cells : table.header) text += latex_line(cells, table.is_for_print);
  text += "\\hline\n";
  for (const auto& cells : table.rows) text += latex_line(cells, table.is_for_print);
  text += "\\hline\n";
  for (const std::string& note : table.notes)
    text += fmt::format("\\multicolumn{{{}}}{{l}}{{\\footnotesize {}}} \\\\\n", types.size(), latex_text(note));
  return text + "\\end{tabular}\n";
}

}  // namespace srank
