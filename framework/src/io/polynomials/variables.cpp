#include "io/polynomials/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "io/cells.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

bool starts_letter(std::string_view name, std::size_t at) {
  const auto byte = static_cast<unsigned char>(name[at]);
  return std::isalpha(byte) != 0 || (byte >= 0xc3 && byte <= 0xd3);
}

/// The name cut before each letter that is no subscript: x1y_a gives x1 and y_a.
std::vector<std::string> letter_pieces(std::string_view name) {
  std::vector<std::string> pieces;
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (at == 0 || (starts_letter(name, at) && name[at - 1] != '_')) pieces.emplace_back();
    pieces.back() += name[at];
  }
  return pieces;
}

// Words such as alpha or age pass. What is doubtful is a name built from the other variables, or a short run
// of letters that people use as variables.
bool could_be_product(const std::string& name, const Names& names) {
  const std::vector<std::string> pieces = letter_pieces(name);
  if (pieces.size() < 2) return false;
  const auto is_known = [&](const std::string& piece) { return names.contains(piece); };
  const auto is_indexed = [](const std::string& piece) {
    return std::isdigit(static_cast<unsigned char>(piece.back())) != 0;
  };
  const auto known = std::count_if(pieces.begin(), pieces.end(), is_known);
  const bool is_usual = name.find_first_not_of("uvwxyz0123456789") == std::string::npos ||
                        name.find_first_not_of("abcd") == std::string::npos;
  return !splits_of(name, names).empty() || is_usual ||
         (known > 0 && pieces.size() <= 2 * static_cast<std::size_t>(known) + 1) ||
         std::all_of(pieces.begin(), pieces.end(), is_indexed);
}

/// What stands before the round index of x(1); empty if there is none. In x_(1) the brackets only group.
std::string_view stem_of_round_index(std::string_view name) {
  const std::size_t open = name.find('(');
  return open == std::string_view::npos || name[open - 1] == '_' ? "" : name.substr(0, open);
}

/// Julia prints a coefficient right before its variables, as in NaNx².
bool starts_non_finite(std::string_view name, const Names& names) {
  constexpr std::size_t size = 3;
  if (name.starts_with("NaN")) return true;
  if (!name.starts_with("Inf") || name.size() == size) return false;
  const std::string rest(name.substr(size));
  const bool is_usual_letter = letter_pieces(rest).size() == 1 && rest.find_first_of("uvwxyz") == 0;
  return names.contains(rest) || could_be_product(rest, names) || is_usual_letter;
}

std::vector<std::string> factors_of(const std::string& name, const Names& names) {
  const auto splits = splits_of(name, names);
  return splits.empty() ? letter_pieces(name) : splits[0];
}

/// The variables, if each name that could be a product is one.
Names with_products_split(const Names& names) {
  Names variables;
  for (const std::string& name : names) {
    const bool is_product = could_be_product(name, names);
    for (const std::string& factor : is_product ? factors_of(name, names) : std::vector{name}) {
      const auto pieces = could_be_product(factor, names) ? letter_pieces(factor) : std::vector{factor};
      variables.insert(pieces.begin(), pieces.end());
    }
  }
  return variables;
}

/// Why a name that nobody has listed cannot be taken for a variable; empty if it can.
std::string doubt_about(const std::string& name, const Names& names) {
  const std::string_view stem = stem_of_round_index(name);
  if (!stem.empty() && names.contains(stem)) {
    return fmt::format(
        "{} is ambiguous, since {} is a variable too: write * before the bracket for a product, or give {}",
        in_quotes(name), stem, variables_option(names));
  }
  if (letter_pieces(stem).size() > 1) {
    return fmt::format("unknown function {}; if {} is a variable, give {}", in_quotes(stem), name,
                       variables_option(names));
  }
  if (could_be_product(name, names)) {
    return fmt::format("{} is ambiguous: give {} for the product {}, or {} if it is one variable", in_quotes(name),
                       variables_option(with_products_split(names)), join(factors_of(name, names), "*"),
                       variables_option(names));
  }
  if (name == "I" || name == "im" || name == "ii") {
    return fmt::format("{} may be the imaginary unit, and srank is for real tensors; if it is a variable, give {}",
                       in_quotes(name), variables_option(names));
  }
  return "";
}

}  // namespace

std::vector<std::string> listed_variables(const Source& source) {
  std::vector<std::string> names;
  int open_brackets = 0;
  for (const std::string& item : split_list(source.options.variables)) {
    if (open_brackets == 0) names.emplace_back();
    names.back() += plain_name(open_brackets == 0 ? item : "," + item);
    for (const char letter : item) {
      if (letter == '(' || letter == '[' || letter == '{') ++open_brackets;
      if (letter == ')' || letter == ']' || letter == '}') --open_brackets;
    }
  }
  return names;
}

std::string variables_option(const Names& names) {
  constexpr std::size_t most_shown = 100;
  return "--variables " + (names.size() > most_shown
                               ? "with the list of all"
                               : list_argument(naturally_sorted({names.begin(), names.end()})));
}

std::vector<std::string> order_variables(const ParsedPolynomial& parsed, const Lexer& lexer,
                                         const Source& source) {
  std::vector<std::string> order = source.options.variables.empty() ? parsed.declared : listed_variables(source);
  Names used;
  for (const auto& [name, offset] : parsed.names) used.insert(name);
  const Names expected(source.expected_variables.begin(), source.expected_variables.end());
  const Names listed = order.empty() ? used : Names(order.begin(), order.end());
  if (listed.size() < order.size()) source.refuse("a variable is listed twice");
  const bool is_expected =
      !expected.empty() && std::includes(expected.begin(), expected.end(), listed.begin(), listed.end());
  const auto is_vouched_for = [&](const std::string& name) {
    return (!order.empty() || is_expected) && listed.contains(name);
  };
  for (const auto& [name, offset] : parsed.names) {
    if (name.size() > max_name_size)
      lexer.refuse(offset, fmt::format("a name is longer than the limit of {} bytes", max_name_size));
    if (!is_vouched_for(name) && (is_non_finite_name(name) || starts_non_finite(name, listed)))
      lexer.refuse(offset, in_quotes(name) + " stands for a number that is not finite");
  }
  for (const auto& [name, offset] : parsed.names) {
    if (is_vouched_for(name)) continue;
    if (!order.empty()) {
      const bool may_be_product = listed.contains(stem_of_round_index(name)) || !splits_of(name, listed).empty();
      lexer.refuse(offset, fmt::format("{} is not among the listed variables{}", in_quotes(name),
                                       may_be_product ? "; write a product with *" : suggestion(name, order)));
    }
    if (lexer.is_command(offset)) continue;
    if (const std::string doubt = doubt_about(name, used); !doubt.empty()) lexer.refuse(offset, doubt);
  }
  if (is_expected) return source.expected_variables;
  return order.empty() ? naturally_sorted({used.begin(), used.end()}) : order;
}

std::vector<int> positions_among(const std::vector<std::string>& variables,
                                 const std::vector<std::pair<std::string, std::size_t>>& names) {
  std::map<std::string_view, int> position;
  for (const std::string& name : variables) position.emplace(name, position.size());
  std::vector<int> positions;
  positions.reserve(names.size());
  for (const auto& [name, offset] : names) positions.push_back(position.at(name));
  return positions;
}

}  // namespace srank
