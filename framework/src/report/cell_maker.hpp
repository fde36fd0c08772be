// The cells of a table that one group of repeats fills.
#pragma once

#include "report/quantities.hpp"
#include "report/tables.hpp"

namespace srank {

/// Which medians are followed by their least and greatest.
enum class Ranges { none, of_rank, all };

class CellMaker {
 public:
  /// For a table of these rows. No names give the summary's columns.
  CellMaker(const Results& results, const Rows& rows, const std::vector<std::string>& names, Ranges ranges);

  const std::vector<Quantity>& columns() const { return columns_; }

  /// A mark goes to the column that it is about if there is one, and otherwise to the first.
  void add_cells(std::vector<TableCell>& line, const Rows& repeats) const;

 private:
  std::string number_text(const Rows& repeats, const Quantity& column) const;

  std::vector<Quantity> columns_;
  Ranges ranges_;
};

}  // namespace srank
