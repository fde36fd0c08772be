#include "io/polynomials/latex_formula.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/lines.hpp"
#include "io/polynomials/notation.hpp"
#include "io/polynomials/polynomial_names.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/exact_polynomial.hpp"

namespace srank {
namespace {

constexpr std::string_view formula_mark = "% A formula from srank, format ";
constexpr std::string_view formula_version = "1";
constexpr std::string_view paragraph_opening = "\\begin{flushleft}\n\\lineskiplimit=3pt \\lineskip=3pt";
/// At the start of a line, where no variable's name can stand.
constexpr std::string_view formula_opening = "\n$\\displaystyle";
/// An identity shows at most this many monomials, and takes at most about this many products to find them.
constexpr std::size_t most_shown_monomials = 200;
constexpr double most_identity_products = 1e6;

/// For a letter or the name of a Greek one, with an index such as 12, _12 or [1,2]. Empty for any other name.
std::string latex_name(const std::string& name) {
  const auto stem_end = std::find_if_not(name.begin(), name.end(), is_ascii_letter);
  std::string stem(name.begin(), stem_end);
  std::string index(stem_end, name.end());
  const bool is_greek =
      stem == lower_case(stem) && is_greek_letter(stem) && !stem.starts_with("var") && stem != "pi";
  if (stem.size() != 1 && !is_greek) return "";
  if (is_greek) stem.insert(0, "\\");
  if (index.empty()) return stem;
  if (index.starts_with('[') && index.ends_with(']')) index = index.substr(1, index.size() - 2);
  if (index.starts_with('_')) index.erase(0, 1);
  const bool is_index =
      !index.empty() && is_digit(index[0]) && index.find_first_not_of("0123456789,") == std::string::npos;
  return is_index ? fmt::format("{}_{{{}}}", stem, index) : "";
}

/// If a name has no such form, all are numbered, and a comment for each is added to the text.
std::vector<std::string> latex_names(const NamedTensor& named, std::string& text) {
  std::vector<std::string> names(named.variables.size());
  std::ranges::transform(named.variables, names.begin(), latex_name);
  const std::set<std::string> distinct(names.begin(), names.end());
  if (std::ssize(distinct) == named.tensor.n() && !distinct.contains("")) return names;
  names = default_variables(named.tensor.n());
  std::ranges::transform(names, names.begin(), latex_name);
  for (std::size_t i = 0; i < named.variables.size(); ++i) {
    std::string name = named.variables[i];
    std::ranges::replace_if(
        name, [](unsigned char letter) { return std::iscntrl(letter) != 0; }, ' ');
    text += fmt::format("% {} is {}\n", names[i], name);
  }
  return names;
}

/// Leading zeros would make the number octal.
Rational rational_of(const std::string& text) {
  const auto whole = [](std::string digits) {
    const bool is_negative = digits.starts_with('-');
    digits.erase(0, std::min(digits.find_first_not_of("-0"), digits.size() - 1));
    return Rational(Integer(digits)) * (is_negative ? -1 : 1);
  };
  const std::size_t slash = text.find('/');
  return slash == std::string::npos ? whole(text) : whole(text.substr(0, slash)) / whole(text.substr(slash + 1));
}

/// The terms, multiplied out. No lines if that is long.
PolynomialWriter::Lines expanded_side(const ExactTerms& terms, int n, int d, const PolynomialWriter& writer) {
  double products = 0;
  ExactMultiplier multiplier;
  ExactPolynomial sum;
  for (std::size_t term = 0; term < terms.weights.size(); ++term) {
    ExactPolynomial form;
    for (int i = 0; i < n; ++i) form.add({i}, rational_of(terms.vectors[term][i]));
    const auto used = static_cast<int>(form.coefficients.size());
    products += Monomials::count(used + 1, d - 1) * used;
    if (products > most_identity_products) return {};
    sum.add(multiplier.times_power(exact_constant(rational_of(terms.weights[term])), form, d));
  }
  PolynomialWriter::Lines lines;
  if (n > 1 && d > 2 && d % 2 == 0 && static_cast<double>(sum.coefficients.size()) == Monomials::count(n, d / 2)) {
    const Rational factor = sum.coefficients.begin()->second;
    if (multiplier.times_power(exact_constant(factor), exact_square_length(n), d / 2).coefficients ==
        sum.coefficients) {
      writer.add_radial(lines, factor.str(), d);
      return lines;
    }
  }
  if (sum.coefficients.size() > most_shown_monomials) return {};
  for (const auto& [tuple, coefficient] : sum.coefficients) writer.add_monomial(lines, coefficient.str(), tuple);
  return lines;
}

}  // namespace

std::string latex_formula(const NamedTensor& named) {
  const Tensor& tensor = named.tensor;
  std::string text = fmt::format("{}{}\n", formula_mark, formula_version);
  const std::vector<std::string> names = latex_names(named, text);
  const PolynomialWriter writer(Notation::latex, names);
  text += fmt::format("{}{}\nf({})\n", paragraph_opening, formula_opening, join(names, ", "));
  auto sum = named.exact ? writer.lines_of(*named.exact, tensor.d()) : writer.lines_of(tensor);
  if (named.exact) {
    const auto expanded = expanded_side(*named.exact, tensor.n(), tensor.d(), writer);
    if (!expanded.empty() && expanded != sum) text += fmt::format("= {}\n", join(expanded, "\n  "));
  }
  if (sum.empty()) writer.add_monomial(sum, "0", std::vector<int>(tensor.d()));
  return text + fmt::format("= {}\n$\n\\end{{flushleft}}\n", join(sum, "\n  "));
}

bool is_latex_formula(std::string_view text) { return text.starts_with(formula_mark); }

std::string polynomial_in_formula(std::string_view text, const Source& source) {
  std::string_view rest = text.substr(formula_mark.size());
  if (trimmed(take_line(rest)) != formula_version)
    source.refuse(1, "this srank reads formulas of format 1; a newer release may read it");
  const std::size_t opening = text.find(formula_opening);
  const std::size_t first_sign =
      text.find('=', opening == std::string_view::npos ? opening : opening + formula_opening.size());
  const std::size_t closing = text.find('$', first_sign);
  if (closing == std::string_view::npos) source.refuse("the formula is cut short, or its frame has been changed");
  std::string kept(text.substr(0, closing));
  const auto blank = [&](std::size_t from, std::size_t to) {
    std::replace_if(
        &kept[from], &kept[to], [](char letter) { return letter != '\n'; }, ' ');
  };
  blank(first_sign, kept.rfind('='));
  blank(0, opening + formula_opening.size());
  return kept;
}

}  // namespace srank
