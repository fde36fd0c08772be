#include "io/variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "io/cells.hpp"
#include "plugin/text.hpp"

namespace srank {
namespace {

using Names = std::set<std::string, std::less<>>;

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

/// Whether the name is two or more of the others in a row.
bool is_made_of(std::string_view name, const Names& names) {
  std::vector<bool> reached(name.size() + 1);
  reached[0] = true;
  for (std::size_t from = 0; from < name.size(); ++from) {
    for (std::size_t to = from + 1; reached[from] && to <= name.size(); ++to) {
      if (to - from < name.size() && names.contains(name.substr(from, to - from))) reached[to] = true;
    }
  }
  return reached.back();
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
  return is_made_of(name, names) || is_usual ||
         (known > 0 && pieces.size() <= 2 * static_cast<std::size_t>(known) + 1) ||
         std::all_of(pieces.begin(), pieces.end(), is_indexed);
}

}  // namespace

std::vector<std::string> order_variables(const ParsedPolynomial& parsed, const Lexer& lexer,
                                         const Source& source) {
  constexpr std::size_t max_name_size = 100;
  std::vector<std::string> order =
      source.options.variables.empty() ? parsed.declared : split_list(source.options.variables);
  Names used;
  for (const auto& [name, offset] : parsed.names) used.insert(name);
  const Names expected(source.expected_variables.begin(), source.expected_variables.end());
  const Names listed = order.empty() ? used : Names(order.begin(), order.end());
  if (listed.size() < order.size()) source.refuse("a variable is listed twice");
  const bool is_expected =
      !expected.empty() && std::includes(expected.begin(), expected.end(), listed.begin(), listed.end());
  for (const auto& [name, offset] : parsed.names) {
    if (name.size() > max_name_size)
      lexer.refuse(offset, fmt::format("a name is longer than the limit of {} bytes", max_name_size));
    if (!listed.contains(name)) {
      const std::string advice = is_made_of(name, listed) ? "; write a product with *" : suggestion(name, order);
      lexer.refuse(offset, fmt::format("{} is not among the listed variables{}", in_quotes(name), advice));
    }
    if (!order.empty() || is_expected) continue;
    if (could_be_product(name, used)) {
      lexer.refuse(
          offset,
          fmt::format("{} is ambiguous: write {} for a product, or list it in --variables if it is one variable",
                      in_quotes(name), fmt::join(letter_pieces(name), "*")));
    }
    if (name == "I" || name == "im" || name == "ii") {
      lexer.refuse(offset, in_quotes(name) +
                               " may be the imaginary unit, and srank is for real tensors; list it in --variables "
                               "if it is a variable");
    }
  }
  if (is_expected) return source.expected_variables;
  if (!order.empty()) return order;
  order.assign(used.begin(), used.end());
  sort_naturally(order);
  return order;
}

}  // namespace srank
