// The layout of a table of edges. Its rows may differ in length and hold no number, so other signs show its head.
#pragma once

#include "io/tables/table_layout.hpp"

namespace srank {

struct EdgeLayout : TableLayout {
  bool has_header = false;
  /// The first edges, without comments and empty last cells.
  std::vector<TableRow> first_rows{};
};

/// Whether the cell has a letter, and is no number, time or mark for a missing one.
bool is_vertex_name(std::string_view cell);

/// The cells of the reader's row before a comment, without empty ones at the end.
std::span<const std::string_view> edge_cells(const RowReader& row);

EdgeLayout detect_edge_layout(std::string_view text, const Source& source);

}  // namespace srank
