// The columns of results.csv, and of the rows that Python gets.
#pragma once

#include <variant>

#include "report/results.hpp"

namespace srank {

/// A number of the record, a text, or the value of a setting. NaN, an empty text and null stand for none.
using ResultCell = std::variant<double, std::string, const Json*>;

struct ResultColumn {
  std::string name;
  std::function<ResultCell(const ResultRow&)> cell;
  /// Whether its numbers are whole.
  bool counts = false;
};

/// They refer to `results`.
std::vector<ResultColumn> result_columns(const Results& results);

}  // namespace srank
