// A table's columns, and how options name them.
#pragma once

#include "io/input.hpp"

namespace srank {

struct Column {
  /// In the file, from 0.
  std::size_t position;
  /// Empty if the file gives none.
  std::string name;

  /// For messages: `column 3 ("ash")`.
  std::string label() const;
  /// As --columns takes it.
  std::string argument() const;
};

/// The columns that --columns and --drop-columns leave of those available.
std::vector<Column> choose_columns(const std::vector<Column>& available, const Source& source);

}  // namespace srank
