// A table's columns, and how options name them.
#pragma once

#include "io/input.hpp"

namespace srank {

struct Column {
  /// In the file, from 0.
  std::size_t position;
  /// Empty if the file gives none.
  std::string name{};
  /// As --columns takes it.
  std::string argument{};
  bool holds_row_labels = false;

  /// For messages: `column 3 ("ash")`.
  std::string label() const;
};

/// Columns, and the value of --columns that keeps them all and no row labels.
struct ChosenColumns {
  std::vector<Column> columns;
  std::string argument = "all";
  /// Those that are neither chosen nor named by --drop-columns.
  std::vector<Column> left_out{};

  bool has_names() const;
  /// One for each column, or none if no column has a name.
  std::vector<std::string> variables() const;
};

/// What --columns and --drop-columns leave of those available. Row labels stay only if --columns asks for them.
ChosenColumns choose_columns(std::vector<Column> available, const Source& source);

/// "--drop-columns a,b", with the columns that the option names already.
std::string drop_option(const std::vector<Column>& columns, const Source& source);

}  // namespace srank
