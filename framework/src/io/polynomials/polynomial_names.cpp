#include "io/polynomials/polynomial_names.hpp"

#include <algorithm>
#include <array>

#include "kernel/support/text.hpp"

namespace srank {

bool is_reserved_name(std::string_view name) {
  static constexpr std::array words{"sqrt", "Sqrt", "pi", "Pi", "π", "Rational", "Poly", "PurePoly"};
  return std::find(words.begin(), words.end(), name) != words.end();
}

bool is_percent_constant(std::string_view word) {
  static constexpr std::array words{"%pi", "%e", "%i", "%phi", "%gamma", "%catalan", "%eps", "%inf", "%nan"};
  return std::find(words.begin(), words.end(), word) != words.end();
}

bool is_greek_letter(std::string_view command) {
  static const Names letters{"alpha", "beta",  "gamma",   "delta", "epsilon", "zeta", "eta",  "theta",
                             "iota",  "kappa", "lambda",  "mu",    "nu",      "xi",   "pi",   "rho",
                             "sigma", "tau",   "upsilon", "phi",   "chi",     "psi",  "omega"};
  if (command.starts_with("var")) command.remove_prefix(3);
  return letters.contains(lower_case(std::string(command)));
}

bool is_non_finite_name(std::string_view name) {
  static const Names in_any_case{"nan", "inf", "infinity"};
  static const Names exact{"NaN16",           "NaN32",      "NaN64",         "Inf16",    "Inf32",
                           "Inf64",           "oo",         "zoo",           "NA",       "Indeterminate",
                           "ComplexInfinity", "NotANumber", "indeterminate", "undefined"};
  return exact.contains(name) || in_any_case.contains(lower_case(std::string(name)));
}

std::vector<std::vector<std::string>> splits_of(std::string_view name, const Names& names) {
  constexpr std::size_t most = 2;
  if (name.size() > max_name_size) return {};
  // ways[i] holds the splits of the first i bytes.
  std::vector<std::vector<std::vector<std::string>>> ways(name.size() + 1);
  ways[0].emplace_back();
  for (std::size_t from = 0; from < name.size(); ++from) {
    for (std::size_t to = from + 1; !ways[from].empty() && to <= name.size(); ++to) {
      const std::string_view piece = name.substr(from, to - from);
      if (piece.size() == name.size() || !names.contains(piece)) continue;
      for (const auto& start : ways[from]) {
        if (ways[to].size() < most) ways[to].emplace_back(start).emplace_back(piece);
      }
    }
  }
  return ways.back();
}

}  // namespace srank
