#include "report/arrangement.hpp"

#include <algorithm>

#include "report/axis_pool.hpp"

namespace srank {
namespace {

/// Inches: a panel that holds three ticks, and an upright name.
constexpr double least_panel_width = 0.8;
constexpr double category_width = 0.14;
/// The most lines that the report puts into a panel unasked.
constexpr std::size_t max_chosen_lines = 8;

PlotKind kind_of(const PlotRequest& request, const AxisPool& pool) {
  if (request.is_profile) return PlotKind::profile;
  if (request.x.size() > 1 || !is_number_name(request.x[0]) || pool.is_free(request.x[0]))
    return PlotKind::settings;
  const bool shows_error = request.y.size() == 1 && (request.y[0] == "error" || request.y[0] == "relative_error");
  return request.x[0] == "rank" && shows_error ? PlotKind::trace : PlotKind::numbers;
}

std::vector<std::string> named_settings(const PlotRequest& request) {
  std::vector<std::string> named = request.x;
  for (const auto* more : {&request.by, &request.panels}) named.insert(named.end(), more->begin(), more->end());
  return named;
}

class Arranger {
 public:
  Arranger(const Study& study, const PlotRequest& request, const Rows& rows)
      : results_(study.results),
        request_(request),
        rows_(rows),
        pool_(study, rows, named_settings(request)),
        chosen_{kind_of(request, pool_)} {}

  Arrangement arrange(const Wording& wording) {
    take_named();
    if (chosen_.lines.empty() && pool_.is_free("algorithm")) chosen_.lines = pool_.take({"algorithm"});
    if (request_.by.empty()) take_as_lines_if_few(folder_path);
    if (chosen_.kind != PlotKind::settings && chosen_.kind != PlotKind::profile) choose_along();
    if (request_.by.empty() && chosen_.lines.empty()) choose_lines();
    if (chosen_.kind == PlotKind::profile) choose_problems();
    if (request_.panels.empty()) choose_panels();
    for (const Axes& dimension : pool_.dimensions()) chosen_.pages = chosen_.pages + take(dimension);
    // A label gives all that sets its runs apart.
    for (Axes* role : {&chosen_.lines, &chosen_.down, &chosen_.across, &chosen_.pages})
      *role = *role + pool_.take_dependents(*role);
    chosen_.remarks = pool_.remarks(wording);
    return std::move(chosen_);
  }

 private:
  std::size_t count(const Axes& axes) const { return count_groups(results_, rows_, axes); }

  /// By value, since the pool may hold the argument.
  Axes take(Axes axes) {
    pool_.take_axes(axes);
    return axes;
  }

  void take_named() {
    std::vector<std::string> by = request_.by;
    if (chosen_.kind == PlotKind::settings) {
      chosen_.along = pool_.take(request_.x);
      for (const std::string& path : request_.x) std::erase(by, path);
    }
    chosen_.lines = pool_.take(by);
    if (request_.panels.size() == 2) chosen_.down = pool_.take({request_.panels.front()});
    if (!request_.panels.empty()) chosen_.across = pool_.take({request_.panels.back()});
  }

  void take_as_lines_if_few(const std::string& path) {
    if (pool_.is_free(path) && count(chosen_.lines + axes_named(results_, {path})) <= max_chosen_lines)
      chosen_.lines = chosen_.lines + pool_.take({path});
  }

  /// Between two recorded numbers a line runs through the tolerances, or else through the last setting.
  void choose_along() {
    if (pool_.is_free("epsilon")) {
      chosen_.along = pool_.take({"epsilon"});
    } else if (const auto dimensions = pool_.dimensions();
               chosen_.kind == PlotKind::numbers && !dimensions.empty()) {
      chosen_.along = take(dimensions.back());
    }
  }

  /// All that is left tells problems apart, but for a method's settings that come with each line.
  void choose_problems() {
    Axes problem = pool_.free_axes();
    std::erase_if(problem, [&](std::size_t axis) {
      const std::string& path = results_.parameters[axis].path;
      const bool may_come_with_line = is_method_setting(path) || path == folder_path;
      return may_come_with_line && count(chosen_.lines + Axes{axis}) == count(chosen_.lines);
    });
    chosen_.along = take(problem);
  }

  void choose_lines() {
    const std::vector<Axes> dimensions = pool_.dimensions();
    if (is_sparse(dimensions) && count(pool_.free_axes()) <= max_chosen_lines) {
      chosen_.lines = take(pool_.free_axes());
      return;
    }
    const auto fitting = std::find_if(dimensions.rbegin(), dimensions.rend(),
                                      [&](const Axes& axes) { return count(axes) <= max_chosen_lines; });
    if (fitting != dimensions.rend()) chosen_.lines = take(*fitting);
  }

  /// Whether a grid would be half empty, as that of a list of cases is.
  bool is_sparse(const std::vector<Axes>& dimensions) const {
    double cells = 1;
    Axes all;
    for (const Axes& dimension : dimensions) {
      cells *= static_cast<double>(count(dimension));
      all = all + dimension;
    }
    return dimensions.size() > 1 && 2 * static_cast<double>(count(all)) <= cells;
  }

  void choose_panels() {
    const std::vector<Axes> dimensions = pool_.dimensions();
    if (dimensions.empty()) return;
    if (dimensions.size() == 1 || is_sparse(dimensions)) {
      chosen_.across = take(dimensions.size() == 1 ? dimensions[0] : pool_.free_axes());
      return;
    }
    const FigureCapacity capacity(request_.width);
    std::vector<std::size_t> sizes(dimensions.size());
    std::transform(dimensions.begin(), dimensions.end(), sizes.begin(),
                   [&](const Axes& axes) { return count(axes); });
    // The most panels in a figure, and then the widest panels.
    std::tuple<double, std::size_t, std::size_t, std::size_t> best{infinity, 0, 0, 0};
    for (std::size_t down = 0; down < sizes.size(); ++down) {
      for (std::size_t across = 0; across < sizes.size(); ++across) {
        const std::size_t figures =
            parts_of(sizes[down], capacity.rows) * parts_of(sizes[across], capacity.columns);
        const double share = static_cast<double>(figures) / static_cast<double>(sizes[down] * sizes[across]);
        if (down != across) best = std::min(best, {share, sizes[across], down, across});
      }
    }
    chosen_.down = take(dimensions[std::get<2>(best)]);
    chosen_.across = take(dimensions[std::get<3>(best)]);
  }

  const Results& results_;
  const PlotRequest& request_;
  const Rows& rows_;
  AxisPool pool_;
  Arrangement chosen_;
};

}  // namespace

FigureCapacity::FigureCapacity(double width)
    : columns(static_cast<std::size_t>(width / least_panel_width)),
      categories(static_cast<std::size_t>(width / category_width)) {}

Arrangement arrange(const Study& study, const PlotRequest& request, const Rows& rows, const Wording& wording) {
  return Arranger(study, request, rows).arrange(wording);
}

}  // namespace srank
