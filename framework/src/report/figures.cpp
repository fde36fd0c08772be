#include "report/figures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/axis_pool.hpp"
#include "report/plot.hpp"

namespace srank {
namespace {

/// For the first plot of time. The second gets one.
constexpr std::size_t max_timing_figures = 8;

class DefaultPlots {
 public:
  explicit DefaultPlots(const Study& study) : study_(study), results_(study.results), rows_(all_rows(results_)) {}

  /// The first shows every run. Those that would only add many more figures are left out.
  std::vector<PlotRequest> choose() const {
    std::vector<PlotRequest> plots;
    if (!study_.axes.empty()) plots.push_back(main_plot());
    if (is_axis("rank") && plots[0].x != std::vector<std::string>{"rank"})
      plots.push_back(plot({"rank"}, "error"));
    std::size_t room = max_timing_figures;
    for (const char* size : {"n", "d"}) {
      if (!is_axis(size) || count_figures(study_, plot({size}, "seconds")) > room) continue;
      plots.push_back(plot({size}, "seconds"));
      room = 1;
    }
    const bool is_relative = std::all_of(
        rows_.begin(), rows_.end(), [](const ResultRow* row) { return !row->is_error || row->tensor_norm > 0; });
    const PlotRequest trace = plot({"rank"}, is_relative ? "relative_error" : "error");
    if (!is_axis("rank") && fits_one_figure(trace)) plots.push_back(trace);
    return plots;
  }

 private:
  static PlotRequest plot(std::vector<std::string> x, const std::string& y) {
    PlotRequest request;
    request.x = std::move(x);
    request.y = {y};
    if (y == "interval") request.log_y = false;
    return request;
  }

  const std::string& path(std::size_t axis) const { return results_.parameters[axis].path; }
  std::size_t count(const Axes& axes) const { return count_groups(results_, rows_, axes); }
  bool fits_one_figure(const PlotRequest& request) const { return count_figures(study_, request) == 1; }

  bool is_axis(const std::string& name) const {
    return std::count(study_.axes.begin(), study_.axes.end(), results_.find(name)) > 0;
  }

  bool is_on_every_run(std::size_t axis) const {
    return std::all_of(rows_.begin(), rows_.end(), [&](const ResultRow* row) { return row->code(axis) != 0; });
  }

  /// Against the tolerance if one figure holds that, and otherwise against the setting with the longest lines.
  PlotRequest main_plot() const {
    std::string y = results_.find("epsilon") ? "rank" : "error";
    if (results_.has_measurements()) y = "interval";
    if (is_axis("epsilon") && fits_one_figure(plot({"epsilon"}, y))) return plot({"epsilon"}, y);
    if (const auto axis = longest_numeric_axis()) return plot({path(*axis)}, y);
    AxisPool pool(study_, rows_, {});
    pool.take({"algorithm", folder_path});
    const std::vector<Axes> dimensions = pool.dimensions();
    if (dimensions.empty()) return plot({path(study_.axes[0])}, y);
    const auto is_number = [&](std::size_t axis) { return results_.value(*rows_[0], axis).is_number(); };
    if (!std::all_of(pool.free_axes().begin(), pool.free_axes().end(), is_number))
      return plot({path(dimensions[0][0])}, y);
    // Numbers that make no lines are a list of cases.
    std::vector<std::string> paths;
    for (const std::size_t axis : pool.free_axes()) paths.push_back(path(axis));
    return plot(paths, y);
  }

  /// Nothing if no setting gives lines of two points on average.
  std::optional<std::size_t> longest_numeric_axis() const {
    std::optional<std::size_t> longest;
    double most_points = 0;
    for (const Axes& dimension : AxisPool(study_, rows_, {}).dimensions()) {
      const std::size_t axis = dimension[0];
      const bool is_shared = is_on_every_run(axis) || path(axis) == "epsilon";
      if (dimension.size() > 1 || !is_shared || !results_.parameters[axis].values[1].is_number()) continue;
      AxisPool others(study_, rows_, {});
      others.take_axes(dimension);
      Axes lines;
      for (const Axes& other : others.dimensions()) lines = lines + other;
      const double points = static_cast<double>(count(lines + dimension)) / static_cast<double>(count(lines));
      if (points < 2 || points < most_points) continue;
      most_points = points;
      longest = axis;
    }
    return longest;
  }

  const Study& study_;
  const Results& results_;
  Rows rows_;
};

}  // namespace

std::vector<Figure> choose_figures(const Study& study, const NoteSink& note) {
  const bool is_chosen = !study.request.plots.empty();
  std::vector<Figure> figures;
  if (study.results.rows.empty()) return figures;
  for (const PlotRequest& request : is_chosen ? study.request.plots : DefaultPlots(study).choose()) {
    std::vector<Figure> own = plot_figures(study, request);
    if (own.empty() && is_chosen) note(request.place + ": no run that is ok gives this plot a point");
    if (own.size() == max_figures_per_plot && count_figures(study, request) > own.size())
      note(fmt::format("only the first {} figures of a plot are drawn; where picks among them", own.size()));
    for (Figure& figure : own) {
      figure.name = fmt::format("{:02}-{}", figures.size() + 1, figure.name);
      figures.push_back(std::move(figure));
    }
  }
  return figures;
}

}  // namespace srank
