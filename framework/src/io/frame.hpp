// A table in memory. The readers of text take its rows as they would take those of its CSV file.
#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace srank {

struct FrameColumn {
  /// Row i has numbers[i * stride], which is NaN if it is missing. Null for a column of texts.
  const double* numbers = nullptr;
  std::ptrdiff_t stride = 1;
  /// Whether its type is one of integers, which are written without a point.
  bool is_whole = false;
  std::vector<std::string> texts{};

  /// NaN in a column of texts.
  double number(std::size_t row) const {
    return numbers == nullptr ? NAN : numbers[static_cast<std::ptrdiff_t>(row) * stride];
  }
};

struct Frame {
  std::size_t rows = 0;
  std::vector<FrameColumn> columns{};
  /// One for each column, or none for an array.
  std::vector<std::string> names{};
  /// The index, which is no column: a label for each row, or none, and the names of its levels.
  std::vector<std::string> labels{};
  std::vector<std::string> index_names{};
  /// As in DenseArray, by the types of its numbers.
  double tolerance = 0;
};

}  // namespace srank
