// Which columns of a table of edges hold vertices, which the weight, and which neither.
#pragma once

#include "io/tables/edge_layout.hpp"

namespace srank {

/// The positions of a source and a target among the names, if there are both.
std::optional<std::pair<std::size_t, std::size_t>> end_columns(const std::vector<std::string>& names);

class EdgeColumns {
 public:
  /// Throws InputError, naming the options, if a column that --columns has not chosen is plainly no vertex.
  EdgeColumns(const EdgeLayout& layout, const Source& source);

  /// Any weight comes last.
  const std::vector<Column>& chosen() const { return chosen_; }
  bool has_named_weight() const { return has_named_weight_; }
  bool has_named_vertices() const { return has_named_vertices_; }
  /// Whether some column has numbers both with and without a decimal mark.
  bool mixes_points() const;

  /// For when the last column has turned out to be no weight. Throws InputError if it is no vertex either.
  void check_last_as_vertex() const;

 private:
  /// Of a column's cells in the first rows.
  struct Counts {
    int names = 0;
    int numbers = 0;
    int fractions = 0;
    int others = 0;
  };

  void find_weight();
  void count_cells();
  void settle_doubts();
  bool is_outside_ends(const Column& column) const;
  bool is_constant_text(const Column& column) const;
  bool is_no_vertex(const Column& column, bool is_last) const;
  [[noreturn]] void ask_about(const std::vector<Column>& doubtful) const;

  const EdgeLayout& layout_;
  const Source& source_;
  const std::optional<std::pair<std::size_t, std::size_t>> ends_;
  std::vector<Column> chosen_;
  /// By position.
  std::vector<Counts> counts_;
  bool has_named_weight_ = false;
  bool has_named_vertices_ = false;
};

}  // namespace srank
