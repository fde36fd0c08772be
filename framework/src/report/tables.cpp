#include "report/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace srank {
namespace {

using Quantity = double ResultRow::*;

std::string rounded(double number, int digits) {
  return std::isnan(number) ? "-" : fmt::format("{:.{}g}", number, digits);
}

std::string rank_cell(const Spread& rank) {
  if (!(rank.low < rank.high)) return rounded(rank.median, 9);
  return fmt::format("{} ({} to {})", rank.median, rank.low, rank.high);
}

std::size_t display_width(const std::string& text) {
  return std::count_if(text.begin(), text.end(), [](unsigned char byte) { return (byte & 0xc0U) != 0x80; });
}

std::string latex_text(const std::string& text) {
  std::string escaped;
  for (const char letter : on_one_line(text)) {
    static const std::map<char, std::string> commands{{'\\', "\\textbackslash{}"},
                                                      {'~', "\\textasciitilde{}"},
                                                      {'^', "\\textasciicircum{}"},
                                                      {'<', "\\textless{}"},
                                                      {'>', "\\textgreater{}"},
                                                      {'|', "\\textbar{}"},
                                                      {'`', "\\textasciigrave{}"},
                                                      {'\'', "\\textquotesingle{}"},
                                                      {'"', "\\texttt{\\char34}"},
                                                      {'[', "{[}"},
                                                      {'*', "{*}"}};
    if (const auto command = commands.find(letter); command != commands.end()) {
      escaped += command->second;
    } else {
      escaped += std::string_view("&%$#_{}").find(letter) == std::string_view::npos ? std::string{letter}
                                                                                    : std::string{'\\', letter};
    }
  }
  return escaped;
}

}  // namespace

std::string on_one_line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char letter) { return letter < 0x20 || letter == 0x7f; }, ' ');
  return text;
}

Table summary_table(const Results& results, std::size_t max_rows) {
  const Axes axes = varying_axes(results);
  std::vector<std::tuple<const char*, Quantity, int>> figures{{"rank", &ResultRow::rank, 0},
                                                              {"floor", &ResultRow::rank_lower_bound, 9},
                                                              {"theorem", &ResultRow::theorem_bound, 7},
                                                              {"error", &ResultRow::value, 4}};
  if (results.has_measurements()) {
    const bool is_mixed =
        std::any_of(results.rows.begin(), results.rows.end(), [](const ResultRow& row) { return row.is_error; });
    figures.resize(is_mixed ? 3 : 0);
    figures.insert(
        figures.end(),
        {{"value", &ResultRow::value, 8}, {"lower", &ResultRow::lower, 8}, {"upper", &ResultRow::upper, 8}});
  }
  figures.emplace_back("seconds", &ResultRow::seconds, 3);
  Table table;
  for (const std::size_t axis : axes) table.header.push_back(axis_name(results.parameters[axis].path));
  table.header.emplace_back("ok");
  for (const auto& figure : figures) table.header.emplace_back(std::get<0>(figure));
  const std::vector<Rows> groups = group_by(all_rows(results), axes);
  table.omitted = groups.size() - std::min(groups.size(), max_rows);
  for (const Rows& group : std::span(groups).first(groups.size() - table.omitted)) {
    std::vector<std::string>& cells = table.rows.emplace_back();
    for (const std::size_t axis : axes) cells.push_back(axis_value(results, *group[0], axis));
    const Rows ok = ok_rows(group);
    const auto cut =
        std::count_if(ok.begin(), ok.end(), [](const ResultRow* row) { return row->was_interrupted(); });
    cells.push_back(
        fmt::format("{}/{}{}", ok.size(), group.size(), cut > 0 ? fmt::format(" ({} cut short)", cut) : ""));
    for (const auto& [name, quantity, digits] : figures) {
      const Spread spread = spread_of(ok, quantity);
      cells.push_back(digits == 0 ? rank_cell(spread) : rounded(spread.median, digits));
    }
  }
  return table;
}

Table problem_table(const Results& results, std::size_t max_rows) {
  Axes axes = varying_axes(results);
  if (const auto repeat = results.find("repeat")) axes.push_back(*repeat);
  Table table{{"id", "status", "run", "message"}, {}};
  for (const ResultRow& row : results.rows) {
    if (row.is_ok() && !row.was_interrupted()) continue;
    if (table.rows.size() == max_rows) {
      ++table.omitted;
    } else {
      table.rows.push_back(
          {id_text(row.id), row.status, describe(results, row, axes), row.is_ok() ? cut_short_text : row.message});
    }
  }
  return table;
}

std::string status_line(const Results& results) {
  std::map<std::string, std::size_t> counts;
  for (const ResultRow& row : results.rows) ++counts[row.status];
  std::string line = fmt::format("{} runs: {} ok", results.rows.size() + results.missing, counts["ok"]);
  const auto cut = std::count_if(results.rows.begin(), results.rows.end(),
                                 [](const ResultRow& row) { return row.is_ok() && row.was_interrupted(); });
  if (cut > 0) line += fmt::format(" ({} of them cut short)", cut);
  counts.erase("ok");
  if (results.missing > 0) counts["not run yet"] = results.missing;
  for (const auto& [status, count] : counts) line += fmt::format(", {} {}", count, status);
  return line;
}

std::string closing_text(const Results& results) {
  const Table problems = problem_table(results, 10);
  return fmt::format("{}\n{}{}\n", plain_text(summary_table(results, 60)),
                     problems.rows.empty() ? "" : plain_text(problems) + "\n", status_line(results));
}

std::string plain_text(const Table& table) {
  std::vector<std::vector<std::string>> lines{table.header};
  lines.insert(lines.end(), table.rows.begin(), table.rows.end());
  std::vector<std::size_t> widths(table.header.size());
  for (const auto& cells : lines) {
    for (std::size_t i = 0; i < cells.size(); ++i) widths[i] = std::max(widths[i], display_width(cells[i]));
  }
  std::string text;
  for (const auto& cells : lines) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
      text += on_one_line(cells[i]) +
              (i + 1 < cells.size() ? std::string(widths[i] + 2 - display_width(cells[i]), ' ') : "\n");
    }
  }
  return table.omitted > 0 ? text + fmt::format("... and {} more\n", table.omitted) : text;
}

std::string latex(const Table& table) {
  const auto line = [](std::vector<std::string> cells) {
    std::transform(cells.begin(), cells.end(), cells.begin(), latex_text);
    return fmt::format("{} \\\\\n", fmt::join(cells, " & "));
  };
  std::string text = fmt::format("\\begin{{tabular}}{{{}}}\n\\hline\n{}\\hline\n",
                                 std::string(table.header.size(), 'r'), line(table.header));
  for (const auto& cells : table.rows) text += line(cells);
  return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace srank
