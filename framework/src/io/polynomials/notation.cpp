#include "io/polynomials/notation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/lines.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/decomposition.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

/// LaTeX breaks no line inside braces. A power with more characters might not fit on one.
constexpr std::size_t longest_unbroken_power = 80;

/// For a number without a sign.
std::string latex_number(const std::string& text) {
  if (const std::size_t slash = text.find('/'); slash != std::string::npos)
    return fmt::format("\\frac{{{}}}{{{}}}", text.substr(0, slash), text.substr(slash + 1));
  if (const std::size_t letter = text.find('e'); letter != std::string::npos)
    return fmt::format("{} \\cdot 10^{{{}}}", text.substr(0, letter), std::stoi(text.substr(letter + 1)));
  return text;
}

bool is_fraction(std::string_view text) {
  if (text.starts_with('-')) text.remove_prefix(1);
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return is_digits(text);
  const std::string_view denominator = text.substr(slash + 1);
  return is_digits(text.substr(0, slash)) && is_digits(denominator) && !denominator.starts_with('0');
}

}  // namespace

void PolynomialWriter::add_summand(Lines& lines, std::string coefficient, const std::string& rest) const {
  const bool is_negative = coefficient.starts_with('-');
  if (is_negative) coefficient.erase(0, 1);
  const char* sign = lines.empty() ? (is_negative ? "-" : "") : (is_negative ? "- " : "+ ");
  if (coefficient == "1" && notation_ != Notation::doubles) {
    lines.push_back(sign + rest);
  } else {
    lines.push_back(sign + (notation_ == Notation::latex ? latex_number(coefficient) : coefficient) + times() +
                    rest);
  }
}

std::string PolynomialWriter::raised(const std::string& base, std::ptrdiff_t exponent) const {
  return notation_ == Notation::latex ? fmt::format("{}^{{{}}}", base, exponent)
                                      : fmt::format("{}^{}", base, exponent);
}

void PolynomialWriter::add_power(Lines& lines, const std::string& weight, const std::vector<std::string>& vector,
                                 int d) const {
  Lines summands;
  for (std::size_t i = 0; i < vector.size(); ++i) {
    if (vector[i] != "0" && vector[i] != "-0") add_summand(summands, vector[i], names_[i]);
  }
  const std::string form = join(summands, " ");
  const bool is_variable = std::ranges::count(names_, form) > 0;
  const std::string power = raised(is_variable ? form : "(" + form + ")", d);
  const bool holds_together =
      notation_ == Notation::latex && summands.size() > 1 && power.size() <= longest_unbroken_power;
  if (!summands.empty()) add_summand(lines, weight, holds_together ? "{" + power + "}" : power);
}

void PolynomialWriter::add_monomial(Lines& lines, const std::string& coefficient,
                                    std::span<const int> tuple) const {
  std::vector<std::string> factors;
  for (auto first = tuple.begin(); first != tuple.end();) {
    const auto last = std::upper_bound(first, tuple.end(), *first);
    factors.push_back(last - first == 1 ? names_[*first] : raised(names_[*first], last - first));
    first = last;
  }
  add_summand(lines, coefficient, join(factors, times()));
}

void PolynomialWriter::add_radial(Lines& lines, const std::string& coefficient, int d) const {
  std::vector<std::string> squares;
  squares.reserve(names_.size());
  for (const std::string& name : names_) squares.push_back(raised(name, 2));
  add_summand(lines, coefficient, raised("(" + join(squares, " + ") + ")", d / 2));
}

PolynomialWriter::Lines PolynomialWriter::lines_of(const ExactTerms& terms, int d) const {
  Lines lines;
  for (std::size_t i = 0; i < terms.weights.size(); ++i) add_power(lines, terms.weights[i], terms.vectors[i], d);
  return lines;
}

PolynomialWriter::Lines PolynomialWriter::lines_of(const Tensor& tensor) const {
  const auto text = [](double number) { return fmt::format("{}", number); };
  Lines lines;
  const auto add_entry = [&](std::span<const int> tuple, double entry) {
    if (entry != 0) add_monomial(lines, text(entry * Monomials::multiplicity(tuple)), tuple);
  };
  if (tensor.is_sum_of_powers()) {
    const auto [weights, vectors] = tensor.terms();
    std::vector<std::string> vector(tensor.n());
    for (Index term = 0; term < weights.size(); ++term) {
      std::transform(vectors.col(term).begin(), vectors.col(term).end(), vector.begin(), text);
      add_power(lines, text(weights[term]), vector, tensor.d());
    }
    if (tensor.radial() != 0) add_radial(lines, text(tensor.radial()), tensor.d());
  } else if (const auto sparse = sparse_entries(tensor)) {
    for (Index i = 0; i < sparse->entries.size(); ++i) add_entry(tuple_at(sparse->indices, i), sparse->entries[i]);
  } else {
    const Monomials monomials(tensor.n(), tensor.d());
    std::vector<int> tuple(tensor.d());
    for (const double entry : tensor.entries()) {
      add_entry(tuple, entry);
      monomials.next(tuple);
    }
  }
  return lines;
}

void require_exact_terms(const ExactTerms& terms, const Tensor& tensor, const std::string& place) {
  const int n = tensor.n();
  if (!is_plain_sum(tensor) || tensor.terms().rank() != std::ssize(terms.weights))
    refuse_at(place, "the exact terms are not those of the tensor; after a change to it, leave them out");
  const auto is_vector = [&](const std::vector<std::string>& vector) {
    return std::ssize(vector) == n && std::ranges::all_of(vector, is_fraction);
  };
  if (terms.vectors.size() == terms.weights.size() && std::ranges::all_of(terms.weights, is_fraction) &&
      std::ranges::all_of(terms.vectors, is_vector))
    return;
  refuse_at(place, fmt::format(R"(exact terms are texts such as "-1/24": one weight for each vector of {})", n));
}

}  // namespace srank
