#include "report/plot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/annotations.hpp"
#include "report/axis_pool.hpp"
#include "report/line_maker.hpp"
#include "report/scales.hpp"
#include "report/text_table.hpp"

namespace srank {
namespace {

/// Letters of a panel's title that fit in an inch.
constexpr double letters_per_inch = 15;

std::string file_stem(const PlotRequest& request, PlotKind kind) {
  std::string stem = kind == PlotKind::profile ? "profile-" + request.y[0] : request.y[0] + "-" + request.x[0];
  if (kind == PlotKind::trace) stem = "error-rank";
  std::replace_if(
      stem.begin(), stem.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; }, '-');
  constexpr std::size_t longest_stem = 100;
  return stem.substr(0, longest_stem);
}

bool has_one_floor(const Panel& panel) {
  std::map<double, double> floors;
  for (const Line& line : panel.lines) {
    for (const FigurePoint& point : line.points) {
      if (!std::isnan(point.below) && floors.try_emplace(point.x, point.below).first->second != point.below)
        return false;
    }
  }
  return true;
}

class Plot {
 public:
  Plot(const Study& study, const PlotRequest& request)
      : study_(study),
        request_(request),
        wording_(study, request),
        rows_(request.shows_best ? best_of_repeats(study, plotted_rows(study.results, request), request.named())
                                 : plotted_rows(study.results, request)),
        arrangement_(arrange(study, request, rows_, wording_)),
        capacity_(request.width),
        has_categories_(has_categories(study.results, arrangement_, rows_)) {
    if (!rows_.empty()) capacity_.columns = std::min(capacity_.columns, columns_for_labels());
  }

  /// The rows of each figure.
  std::vector<Rows> split() const {
    std::vector<Rows> parts = sorted_groups(study_.results, rows_, arrangement_.pages);
    parts = split_by(parts, arrangement_.down, capacity_.rows);
    parts =
        split_by(parts, arrangement_.across, capacity_.columns * (arrangement_.down.empty() ? capacity_.rows : 1));
    // The lines of a profile are measured against each other.
    if (arrangement_.kind != PlotKind::profile) parts = split_by(parts, arrangement_.lines, capacity_.lines);
    return has_categories_ ? split_by(parts, arrangement_.along, capacity_.categories) : parts;
  }

  std::optional<Figure> figure_of(const Rows& rows) const {
    Figure figure;
    figure.name = file_stem(request_, arrangement_.kind);
    figure.width = request_.width;
    figure.is_trace = arrangement_.kind == PlotKind::trace;
    const bool shows_rank = !request_.is_profile && std::count(request_.y.begin(), request_.y.end(), "rank") > 0;
    figure.bounds = shows_rank ? request_.bounds : BoundChoice{false, false};
    LineMaker maker(study_, request_, arrangement_, has_categories_, rows, figure);
    add_panels(figure, rows, maker);
    const auto is_empty = [](const Panel& panel) { return panel.lines.empty(); };
    if (std::all_of(figure.panels.begin(), figure.panels.end(), is_empty)) return std::nullopt;
    add_words(figure, rows, maker);
    figure.shares_floor =
        lines_share_problems(rows) || std::all_of(figure.panels.begin(), figure.panels.end(), has_one_floor);
    settle_scales(figure, request_);
    annotate(figure, request_);
    return figure;
  }

 private:
  /// A run that lacks the setting has no place among its numbers along x. Among names it is "none".
  static Rows plotted_rows(const Results& results, const PlotRequest& request) {
    Rows rows = select_rows(results, request.where);
    if (request.x.size() != 1) return rows;
    const auto x = results.find(request.x[0]);
    if (is_number_name(request.x[0]) && (!x || count_groups(results, rows, {*x}) < 2)) return rows;
    if (!x) return {};
    if (results.parameters[*x].values[1].is_number())
      std::erase_if(rows, [&](const ResultRow* row) { return row->code(*x) == 0; });
    return rows;
  }

  /// The most columns that leave room for the longest word of a panel's title, and for the names along x.
  std::size_t columns_for_labels() const {
    std::size_t longest = 1;
    for (const Rows& panel : group_by(study_.results, rows_, arrangement_.across)) {
      for (const std::size_t axis : arrangement_.across)
        longest = std::max(longest, display_width(wording_.value(*panel[0], axis)));
    }
    auto columns = static_cast<std::size_t>(request_.width * letters_per_inch) / longest;
    if (has_categories_)
      columns = std::min(columns, capacity_.categories / count_groups(study_.results, rows_, arrangement_.along));
    // A grid that the user asked for stays whole: its titles are broken instead.
    return request_.panels.size() == 2 && !has_categories_ ? capacity_.columns : std::max<std::size_t>(columns, 1);
  }

  /// Into parts of like size, each with at most `capacity` values of the axes.
  std::vector<Rows> split_by(const std::vector<Rows>& parts, const Axes& axes, std::size_t capacity) const {
    std::vector<Rows> smaller;
    for (const Rows& rows : parts) {
      const GroupIndex index(study_.results, rows, axes);
      const std::size_t size = parts_of(index.size(), parts_of(index.size(), capacity));
      const std::size_t first = smaller.size();
      smaller.resize(first + parts_of(index.size(), size));
      for (const ResultRow* row : rows) smaller[first + index.of(*row) / size].push_back(row);
    }
    return smaller;
  }

  void add_panels(Figure& figure, const Rows& rows, LineMaker& maker) const {
    const GroupIndex down(study_.results, rows, arrangement_.down);
    const GroupIndex across(study_.results, rows, arrangement_.across);
    const bool wraps = arrangement_.down.empty();
    // Four panels make a square, and no row is left with few.
    const std::size_t most = across.size() == 4 ? std::min<std::size_t>(capacity_.columns, 2) : capacity_.columns;
    figure.rows = wraps ? parts_of(across.size(), most) : down.size();
    figure.columns = wraps ? parts_of(across.size(), figure.rows) : across.size();
    std::vector<Rows> cells(down.size() * across.size());
    for (const ResultRow* row : rows) cells[down.of(*row) * across.size() + across.of(*row)].push_back(row);
    for (std::size_t i = 0; !wraps && i < down.size(); ++i)
      figure.row_titles.push_back(wording_.describe(down.example(i), arrangement_.down));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      const std::size_t row = i / figure.columns;
      const std::string title = wording_.describe(across.example(i % across.size()), arrangement_.across);
      figure.panels.push_back({row, i % figure.columns, wraps || row == 0 ? title : "",
                               wraps ? title : joined_text({figure.row_titles[row], title}, ", "),
                               maker.lines_of(cells[i])});
    }
  }

  /// Whether the lines are methods that all solved the same problems. The highest floor then holds for each.
  bool lines_share_problems(const Rows& rows) const {
    const Results& results = study_.results;
    const auto is_method = [&](std::size_t axis) { return is_method_setting(results.parameters[axis].path); };
    const auto epsilon = results.find("epsilon");
    const auto is_whole = [&](const Rows& repeats) {
      const std::size_t ok = ok_rows(repeats).size();
      return epsilon && repeats[0]->code(*epsilon) != 0 && (ok == 0 || ok == repeats.size());
    };
    const Arrangement& chosen = arrangement_;
    const Axes places = chosen.along + chosen.down + chosen.across;
    const std::vector<Rows> points = group_by(results, rows, places + chosen.lines);
    // No other setting may come with a method.
    Axes problem = places;
    std::remove_copy_if(study_.axes.begin(), study_.axes.end(), std::back_inserter(problem), is_method);
    return chosen.kind == PlotKind::settings && std::all_of(chosen.lines.begin(), chosen.lines.end(), is_method) &&
           count_groups(results, rows, problem) == count_groups(results, rows, places) &&
           std::all_of(points.begin(), points.end(), is_whole);
  }

  void add_words(Figure& figure, const Rows& rows, const LineMaker& maker) const {
    const std::string page = wording_.describe(*rows[0], arrangement_.pages);
    const std::string subject = request_.is_profile ? "Performance profile of " + request_.y[0]
                                                    : figure.y.label + " against " + figure.x.label;
    figure.title = joined_text({request_.title.empty() ? subject : request_.title, page}, ": ");
    // Figures of one plot look alike, so each carries what tells it from the others.
    if (!page.empty()) figure.footnotes.push_back(page);
    const std::string fixed = request_.where.empty() ? "" : describe_fixed(study_, rows_, wording_);
    if (!fixed.empty()) figure.caption.push_back("For " + fixed + ".");
    for (const auto& remarks : {maker.remarks(), arrangement_.remarks})
      figure.caption.insert(figure.caption.end(), remarks.begin(), remarks.end());
    if (std::any_of(rows.begin(), rows.end(), std::mem_fn(&ResultRow::has_sampled_norm)))
      figure.floor_label = "floor";
    figure.floor_label = wording_.label("floor", figure.floor_label);
  }

  const Study& study_;
  const PlotRequest& request_;
  Wording wording_;
  Rows rows_;
  Arrangement arrangement_;
  FigureCapacity capacity_;
  bool has_categories_;
};

}  // namespace

std::vector<Figure> plot_figures(const Study& study, const PlotRequest& request) {
  const Plot plot(study, request);
  const std::vector<Rows> parts = plot.split();
  std::vector<Figure> figures;
  for (const Rows& rows : parts) {
    if (figures.size() == max_figures_per_plot) {
      figures.back().caption.push_back(fmt::format(
          "Only {} of this plot's {} figures are drawn; where picks among them.", figures.size(), parts.size()));
      break;
    }
    if (auto figure = plot.figure_of(rows)) figures.push_back(std::move(*figure));
  }
  return figures;
}

std::size_t count_figures(const Study& study, const PlotRequest& request) {
  return Plot(study, request).split().size();
}

}  // namespace srank
