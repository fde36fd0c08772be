#include "report/line_maker.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/curves.hpp"

namespace srank {

bool has_categories(const Results& results, const Arrangement& arrangement, const Rows& rows) {
  const Axes& along = arrangement.along;
  if (arrangement.kind != PlotKind::settings) return false;
  return along.size() != 1 || std::any_of(rows.begin(), rows.end(), [&](const ResultRow* row) {
           return !results.value(*row, along[0]).is_number();
         });
}

LineMaker::LineMaker(const Study& study, const PlotRequest& request, const Arrangement& arrangement,
                     bool is_categorical, const Rows& rows, Figure& figure)
    : results_(study.results),
      request_(request),
      arrangement_(arrangement),
      figure_(figure),
      line_index_(study.results, rows, arrangement.lines) {
  const Wording wording(study, request);
  for (const std::string& name : request.y) {
    Quantity quantity = quantity_named(results_, name);
    (quantity.is_given && !request.is_profile ? given_ : found_).push_back(std::move(quantity));
  }
  if (is_categorical) categories_.emplace(results_, rows, arrangement.along);
  if (arrangement.kind == PlotKind::numbers) x_quantity_ = quantity_named(results_, request.x[0]);
  label_x(rows, wording);
  label_series(rows, wording);
  figure.x.label = wording.label("x", figure.x.label);
  figure.y.label = wording.label("y", request.is_profile ? "share of problems solved" : figure.y.label);
}

void LineMaker::label_x(const Rows& rows, const Wording& wording) {
  FigureAxis& axis = figure_.x;
  const Axes& along = arrangement_.along;
  if (arrangement_.kind == PlotKind::profile) {
    axis.label = wording.title(found_[0], rows) + ", as a multiple of the least";
    return;
  }
  if (arrangement_.kind != PlotKind::settings) {
    axis.label = wording.title(quantity_named(results_, request_.x[0]), rows);
    return;
  }
  axis.is_setting = true;
  // A plugin's parameters have their names beside their values. A list of settings has them in the axis's label.
  const bool is_list = request_.x.size() > 1 && along.size() == request_.x.size();
  std::vector<std::string> names;
  for (const std::size_t setting : axes_named(results_, request_.x))
    names.push_back(wording.heading(setting, rows));
  axis.label = joined_text(names, ", ");
  for (std::size_t i = 0; categories_ && i < categories_->size(); ++i) {
    const ResultRow& example = categories_->example(i);
    std::vector<std::string> values;
    for (const std::size_t setting : along) values.push_back(wording.value(example, setting));
    axis.categories.push_back(is_list || along.size() == 1 ? joined_text(values, ", ")
                                                           : wording.describe(example, along));
    const bool is_ordered = along.size() == 1 && (results_.value(example, along[0]).is_number() ||
                                                  results_.text(example, along[0]) == "inf");
    figure_.is_joined = figure_.is_joined && is_ordered;
  }
}

void LineMaker::label_series(const Rows& rows, const Wording& wording) {
  std::vector<std::string> titles;
  titles.reserve(found_.size());
  for (const Quantity& quantity : found_) titles.push_back(wording.title(quantity, rows));
  for (std::size_t line = 0; line < line_index_.size(); ++line) {
    const std::string label = wording.describe(line_index_.example(line), arrangement_.lines);
    for (const std::string& title : titles) {
      const bool needs_title = titles.size() > 1 || (label.empty() && !given_.empty());
      figure_.series.push_back(joined_text({label, needs_title ? title : ""}, ": "));
    }
  }
  for (const Quantity& quantity : given_) figure_.series.push_back(wording.title(quantity, rows));
  figure_.y.label = joined_text(titles.empty() ? figure_.series : titles, ", ");
}

double LineMaker::place_of(const Rows& repeats) const {
  if (categories_) return static_cast<double>(categories_->of(*repeats[0]));
  if (x_quantity_) return spread_of(repeats, *x_quantity_).median;
  return results_.value(*repeats[0], arrangement_.along[0]).get<double>();
}

std::vector<FigurePoint> LineMaker::medians(const Rows& rows, const Quantity& quantity) const {
  std::vector<FigurePoint> points;
  for (const Rows& repeats : group_by(results_, rows, arrangement_.along)) {
    FigurePoint point{place_of(repeats), spread_of(repeats, quantity)};
    if (!std::isfinite(point.x) || !std::isfinite(point.y.median)) continue;
    const auto median = [&](double ResultRow::*number) { return spread_of(ok_rows(repeats), number).median; };
    if (quantity.name == "rank") {
      point.above = median(&ResultRow::theorem_bound);
      point.below = median(&ResultRow::rank_lower_bound);
    } else if (quantity.name == "upper") {
      point.above = point.y.median;
      point.below = median(&ResultRow::lower);
    }
    if (!quantity.is_given) point.marks = marks_of(repeats);
    // A time is no less sure for the kind of the check that follows it.
    if (quantity.name == "seconds" && !x_quantity_) point.marks.reset(mark_statistical);
    points.push_back(point);
  }
  std::stable_sort(points.begin(), points.end(), [](const auto& a, const auto& b) { return a.x < b.x; });
  return points;
}

void LineMaker::add_lines(std::vector<Line>& lines, const Rows& rows, std::size_t series,
                          const Quantity& quantity) const {
  if (arrangement_.kind == PlotKind::trace) {
    lines.push_back({LineKind::medians, series, trace_points(results_, rows, quantity.name == "relative_error")});
  } else if (quantity.name == "interval") {
    lines.push_back({LineKind::upper_end, series, medians(rows, quantity_named(results_, "upper"))});
    lines.push_back({LineKind::lower_end, series, medians(rows, quantity_named(results_, "lower"))});
  } else {
    Line& line = lines.emplace_back(Line{LineKind::medians, series, medians(rows, quantity)});
    for (FigurePoint& point : line.points) {
      if (quantity.name != "rank") point.above = point.below = NAN;
    }
    for (const Rows& repeats : group_by(results_, rows, arrangement_.along)) {
      if (!quantity.is_given && ok_rows(repeats).empty()) line.gaps.push_back(place_of(repeats));
    }
  }
}

std::vector<Line> LineMaker::profile_lines(const std::vector<Rows>& solvers) {
  Axes problem = arrangement_.along + axes_named(results_, {"seed", "search_seed", "repeat", "tensor.file"});
  for (const std::size_t axis : arrangement_.lines) std::erase(problem, axis);
  Profiles profiles = performance_profiles(results_, solvers, problem, found_[0]);
  problems_ += profiles.problems;
  problems_left_out_ += profiles.left_out;
  std::vector<Line> lines;
  for (std::size_t i = 0; i < solvers.size(); ++i) {
    // Failures are what a profile shows, so they need no mark.
    Marks marks = marks_of(solvers[i]).reset(mark_incomplete);
    for (FigurePoint& point : profiles.curves[i]) point.marks = marks;
    lines.push_back({LineKind::steps, line_index_.of(*solvers[i][0]), std::move(profiles.curves[i])});
  }
  return lines;
}

std::vector<Line> LineMaker::lines_of(const Rows& panel) {
  const std::vector<Rows> groups = sorted_groups(results_, panel, arrangement_.lines);
  std::vector<Line> lines;
  if (arrangement_.kind == PlotKind::profile) {
    lines = profile_lines(groups);
  } else {
    for (const Rows& rows : groups) {
      for (std::size_t i = 0; i < found_.size(); ++i)
        add_lines(lines, rows, line_index_.of(*rows[0]) * found_.size() + i, found_[i]);
      for (const Rows& repeats : group_by(results_, rows, arrangement_.along))
        empty_points_ += ok_rows(repeats).empty() ? 1 : 0;
    }
    for (std::size_t i = 0; i < given_.size(); ++i)
      add_lines(lines, panel, line_index_.size() * found_.size() + i, given_[i]);
    if (figure_.bounds.generic)
      lines.push_back({LineKind::generic_rank, 0, medians(panel, quantity_named(results_, "generic_rank"))});
  }
  std::erase_if(lines, [](const Line& line) { return line.points.empty(); });
  return lines;
}

std::vector<std::string> LineMaker::remarks() const {
  std::vector<std::string> remarks;
  if (arrangement_.kind == PlotKind::profile) {
    remarks.push_back(
        fmt::format("The share of {} problems that each line solves within that multiple of the least "
                    "cost. A run that is not ok solves none.",
                    problems_));
    if (problems_left_out_ > 0)
      remarks.push_back(
          fmt::format("{} problems are left out, since not every line has them.", problems_left_out_));
  } else if (arrangement_.kind == PlotKind::trace) {
    remarks.emplace_back(
        "The least error that the algorithm saw with at most that many terms, on its way to the "
        "smallest tolerance: the median and the range of the repeats that are ok.");
  } else if (request_.y[0] == "interval") {
    remarks.emplace_back("A band runs between the medians of the two ends, over the repeats that are ok.");
  } else {
    remarks.emplace_back("Medians over the repeats that are ok, with their range.");
  }
  if (request_.shows_best) {
    if (arrangement_.kind != PlotKind::profile && arrangement_.kind != PlotKind::trace) remarks.clear();
    remarks.emplace_back(best_of_repeats_text);
  }
  if (empty_points_ > 0)
    remarks.push_back(fmt::format("Settings left out since no run is ok: {}.", empty_points_));
  return remarks;
}

}  // namespace srank
