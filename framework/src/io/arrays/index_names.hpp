// Names that spell tuples of indices: Wxxyz, C1123, T[1, 10, 2], "bonds - stocks", or the exponents m211.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace srank {

struct SpelledTuples {
  /// What stands for each index.
  std::vector<std::string> symbols{};
  /// One for each name. It is empty if that name is not spelled as the others are.
  std::vector<std::vector<int>> tuples{};
  std::size_t length = 0;

  /// Numbers the indices anew, as this order of the same symbols does.
  void reorder(const std::vector<std::string>& order);
};

/// What all names share, such as a stem or a unit, is no index. Symbols are in the order in which they first
/// occur. Nothing unless most names have two or more indices.
std::optional<SpelledTuples> spelled_tuples(const std::vector<std::string>& names);

}  // namespace srank
