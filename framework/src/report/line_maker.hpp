// From the runs of one panel to its lines.
#pragma once

#include "report/arrangement.hpp"
#include "report/figure.hpp"

namespace srank {

class LineMaker {
 public:
  /// For the figure that shows these rows. Gives it its axes' labels and its series.
  LineMaker(const Study& study, const PlotRequest& request, const Arrangement& arrangement, bool is_categorical,
            const Rows& rows, Figure& figure);

  std::vector<Line> lines_of(const Rows& panel);

  /// What the caption should say of the lines made so far.
  std::vector<std::string> remarks() const;

 private:
  void label_x(const Rows& rows, const Wording& wording);
  void label_series(const Rows& rows, const Wording& wording);
  double place_of(const Rows& repeats) const;
  std::vector<FigurePoint> medians(const Rows& rows, const Quantity& quantity) const;
  void add_lines(std::vector<Line>& lines, const Rows& rows, std::size_t series, const Quantity& quantity) const;
  std::vector<Line> profile_lines(const std::vector<Rows>& solvers);

  const Results& results_;
  const PlotRequest& request_;
  const Arrangement& arrangement_;
  Figure& figure_;
  GroupIndex line_index_;
  /// Set if x is not a finite number.
  std::optional<GroupIndex> categories_;
  std::optional<Quantity> x_quantity_;
  /// What the runs found has a line for each group of them. What is given has one for them all.
  std::vector<Quantity> found_;
  std::vector<Quantity> given_;
  std::size_t empty_points_ = 0;
  std::size_t problems_ = 0;
  std::size_t problems_left_out_ = 0;
};

/// Whether the rows' values along x are names, or numbers with infinity among them.
bool has_categories(const Results& results, const Arrangement& arrangement, const Rows& rows);

}  // namespace srank
