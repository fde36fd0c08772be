#include "io/arrays/index_names.hpp"

#include <algorithm>
#include <map>
#include <srank/monomials.hpp>

#include "io/lines.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

using Pieces = std::vector<std::string>;

/// Runs of letters and runs of digits.
Pieces words_in(const std::string& name) {
  Pieces words;
  for (std::size_t i = 0; i < name.size(); ++i) {
    if (!is_letter_byte(name[i]) && !is_digit(name[i])) continue;
    if (i == 0 || !(is_digit(name[i]) ? is_digit(name[i - 1]) : is_letter_byte(name[i - 1]))) words.emplace_back();
    words.back() += name[i];
  }
  return words;
}

Pieces characters_in(const std::string& word) {
  Pieces characters;
  for (const char byte : word) {
    if (characters.empty() || !continues_character(byte)) characters.emplace_back();
    characters.back() += byte;
  }
  return characters;
}

/// Removes the pieces that all names share, and empties the names of an unusual length. Returns the usual length,
/// or 0 if most names do not have it.
std::size_t keep_what_differs(std::vector<Pieces>& names) {
  std::map<std::size_t, std::size_t> counts;
  const auto usual =
      std::ranges::find_if(names, [&](const Pieces& name) { return 2 * ++counts[name.size()] > names.size(); });
  if (usual == names.end()) return 0;
  const Pieces model(usual->begin(), usual->end());  // which the loop below cuts too
  for (Pieces& name : names) name.resize(name.size() == model.size() ? model.size() : 0);
  for (auto i = std::ssize(model) - 1; i >= 0; --i) {
    if (std::ranges::any_of(names, [&](const Pieces& name) { return !name.empty() && name[i] != model[i]; }))
      continue;
    for (Pieces& name : names) {
      if (!name.empty()) name.erase(name.begin() + i);
    }
  }
  return usual->size();
}

/// As in V1, V2, V3.
bool are_numbered(const std::vector<Pieces>& names) {
  const auto number = [&](std::size_t i) { return names[i].empty() ? std::nullopt : parse_integer(names[i][0]); };
  for (std::size_t i = 1; i < names.size(); ++i) {
    if (number(i).value_or(0) - 1 != number(i - 1)) return false;
  }
  return true;
}

/// Exponents have one sum, which the indices of all entries never have.
std::optional<SpelledTuples> from_exponents(const std::vector<Pieces>& names) {
  SpelledTuples spelled;
  for (const Pieces& name : names) {
    std::vector<int>& tuple = spelled.tuples.emplace_back();
    for (int i = 0; i < std::ssize(name); ++i) {
      const auto exponent = parse_integer(name[i]).value_or(-1);
      if (exponent < 0 || exponent + std::ssize(tuple) > Monomials::max_order) return std::nullopt;
      tuple.insert(tuple.end(), exponent, i);
    }
    if (tuple.size() != spelled.tuples[0].size()) return std::nullopt;
  }
  for (std::size_t i = 0; i < names[0].size(); ++i) spelled.symbols.push_back(std::to_string(i + 1));
  spelled.length = spelled.tuples[0].size();
  return spelled;
}

}  // namespace

void SpelledTuples::reorder(const std::vector<std::string>& order) {
  std::map<std::string, int> indices;
  for (const std::string& symbol : order) indices.emplace(symbol, indices.size());
  for (std::vector<int>& tuple : tuples) {
    for (int& index : tuple) index = indices.at(symbols[index]);
  }
  symbols = order;
}

std::optional<SpelledTuples> spelled_tuples(const std::vector<std::string>& names) {
  std::vector<Pieces> pieces(names.size());
  std::ranges::transform(names, pieces.begin(), words_in);
  SpelledTuples spelled{.length = keep_what_differs(pieces)};
  if (spelled.length == 1 && !are_numbered(pieces)) {
    for (Pieces& name : pieces) name = characters_in(name.empty() ? "" : name[0]);
    spelled.length = keep_what_differs(pieces);
  }
  if (spelled.length < 2) return std::nullopt;
  if (auto exponents = from_exponents(pieces)) return exponents;
  std::map<std::string, int> indices;
  for (const Pieces& name : pieces) {
    std::vector<int>& tuple = spelled.tuples.emplace_back();
    for (const std::string& symbol : name) {
      const auto [place, is_new] = indices.emplace(symbol, indices.size());
      if (is_new) spelled.symbols.push_back(symbol);
      tuple.push_back(place->second);
    }
  }
  // Plain words have more letters than there are names, and x^2 mixes letters with digits.
  const auto digits = std::ranges::count_if(spelled.symbols, is_digits);
  if (indices.size() > names.size() || (digits > 0 && digits < std::ssize(indices))) return std::nullopt;
  return spelled;
}

}  // namespace srank
