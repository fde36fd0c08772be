#include "report/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "report/axis_pool.hpp"
#include "report/cell_maker.hpp"
#include "report/exponent.hpp"
#include "report/text_table.hpp"

namespace srank {
namespace {

/// A wider table fits no page, and its cells could outnumber the runs by far.
constexpr std::size_t max_pivot_groups = 64;

void explain_marks(ResultTable& table) {
  Marks marks;
  for (const auto& line : table.rows) {
    for (const TableCell& cell : line) marks |= cell.marks;
  }
  for (const std::string& note : mark_notes(marks)) table.notes.push_back(note);
}

class TableMaker {
 public:
  TableMaker(const Study& study, const TableRequest& request, const Rows& rows)
      : study_(study),
        rows_(rows),
        wording_(study, request),
        cells_(study.results, rows, request.columns, request.shows_ranges ? Ranges::all : Ranges::none) {
    AxisPool pool(study, rows, request.named());
    along_ = pool.take(request.growth);
    for (const std::string& path : request.rows) add_dimension(down_, pool.take({path}));
    for (const std::string& path : request.pivot) add_dimension(across_, pool.take({path}));
    for (const Axes& dimension : pool.dimensions()) {
      pool.take_axes(dimension);
      down_.push_back(dimension);
    }
    for (Axes& dimension : across_) dimension = dimension + pool.take_dependents(dimension);
    for (const std::size_t axis : pool.take_dependents(flattened(down_))) down_.push_back({axis});
    remarks_ = pool.remarks(wording_);
    while (count_groups(study.results, rows, flattened(across_)) > max_pivot_groups) {
      remarks_.push_back(wording_.name(across_.back()[0]) + " has too many values for columns.");
      down_.push_back(across_.back());
      across_.pop_back();
    }
  }

  ResultTable make(const TableRequest& request, std::size_t max_rows) {
    const Results& results = study_.results;
    const GroupIndex columns(results, rows_, flattened(across_));
    ResultTable table;
    table.title = request.title.empty() ? (along_.empty() ? "" : "Growth of ") + default_title() : request.title;
    table.key_columns = down_.size();
    table.is_for_print = true;
    table.header = header(columns);
    const std::vector<Rows> lines = sorted_groups(results, rows_, flattened(down_));
    table.omitted = lines.size() - std::min(lines.size(), max_rows);
    for (const Rows& line : std::span(lines).first(lines.size() - table.omitted)) {
      std::vector<TableCell>& cells = table.rows.emplace_back();
      for (const Axes& key : down_) {
        cells.push_back({key.size() == 1 ? wording_.value(*line[0], key[0]) : wording_.describe(*line[0], key)});
      }
      std::vector<Rows> groups(columns.size());
      for (const ResultRow* row : line) groups[columns.of(*row)].push_back(row);
      for (const Rows& group : groups)
        along_.empty() ? cells_.add_cells(cells, group) : add_exponents(cells, group);
    }
    if (!along_.empty())
      table.notes.push_back(fmt::format("growth with {}: {}", wording_.name(along_[0]), exponent_meaning));
    if (has_omissions_) table.notes.emplace_back(omission_meaning);
    explain_marks(table);
    const std::string fixed = describe_fixed(study_, rows_, wording_);
    if (!fixed.empty()) table.title += ", for " + fixed;
    const std::string subject = along_.empty() ? "Medians" : "Power laws through the medians";
    const std::string meaning =
        request.shows_best ? best_of_repeats_text : subject + " over the repeats that are ok.";
    table.caption = joined_text({meaning, joined_text(remarks_, " ")}, " ");
    return table;
  }

 private:
  static void add_dimension(std::vector<Axes>& dimensions, const Axes& axes) {
    if (!axes.empty()) dimensions.push_back(axes);
  }

  static Axes flattened(const std::vector<Axes>& dimensions) {
    return std::accumulate(dimensions.begin(), dimensions.end(), Axes{},
                           [](const Axes& all, const Axes& more) { return all + more; });
  }

  void add_exponents(std::vector<TableCell>& line, const Rows& rows) {
    for (const Quantity& column : cells_.columns()) {
      std::vector<GrowthPoint> points;
      for (const Rows& repeats : group_by(study_.results, rows, along_)) {
        const Json& x = study_.results.value(*repeats[0], along_[0]);
        points.push_back(
            {x.is_number() ? x.get<double>() : NAN, spread_of(repeats, column).median, marks_of(repeats)});
      }
      const auto exponent = fitted_exponent(points);
      if (!exponent) {
        line.push_back({rows.empty() ? "" : "-"});
        continue;
      }
      has_omissions_ = has_omissions_ || !exponent->left_out.empty();
      line.push_back({exponent->with_omission(exponent->text(), wording_.name(along_[0])), exponent->marks});
    }
  }

  std::string default_title() const {
    std::vector<std::string> titles;
    for (const Quantity& column : cells_.columns()) titles.push_back(wording_.title(column, rows_));
    return joined_text(titles, ", ");
  }

  /// A line for each setting of the pivot. The numbers' names come last, or if there is only one, first.
  std::vector<std::vector<TableCell>> header(const GroupIndex& columns) const {
    const std::size_t width = cells_.columns().size();
    std::vector<std::vector<TableCell>> lines;
    const auto add_line = [&]() -> auto& { return lines.emplace_back(down_.size()); };
    const bool names_come_first = width == 1 && !across_.empty();
    if (names_come_first) add_line().push_back({default_title(), {}, columns.size()});
    Axes above;
    for (const Axes& dimension : across_) {
      above = above + dimension;
      const GroupIndex spans(study_.results, rows_, above);
      std::vector<TableCell>& line = add_line();
      for (std::size_t i = 0; i < spans.size(); ++i)
        line.push_back({wording_.describe(spans.example(i), dimension), {}, 0});
      for (std::size_t i = 0; i < columns.size(); ++i)
        line[down_.size() + spans.of(columns.example(i))].span += width;
    }
    if (!names_come_first) {
      std::vector<TableCell>& line = add_line();
      for (std::size_t i = 0; i < columns.size() * width; ++i)
        line.push_back({i < width ? wording_.title(cells_.columns()[i], rows_) : line[line.size() - width].text});
    }
    for (std::size_t i = 0; i < down_.size(); ++i) lines.back()[i].text = wording_.heading(down_[i][0], rows_);
    return lines;
  }

  const Study& study_;
  const Rows& rows_;
  Wording wording_;
  CellMaker cells_;
  /// The settings of the rows and of the columns.
  std::vector<Axes> down_;
  std::vector<Axes> across_;
  /// The setting of the growth, if the cells are exponents.
  Axes along_;
  bool has_omissions_ = false;
  std::vector<std::string> remarks_;
};

}  // namespace

ResultTable summary_table(const Study& study, std::size_t max_rows) {
  const Results& results = study.results;
  const Rows rows = all_rows(results);
  const Wording wording(results, study.request.labels);
  const CellMaker maker(results, rows, {}, Ranges::of_rank);
  ResultTable table;
  table.key_columns = study.axes.size();
  std::vector<TableCell>& header = table.header.emplace_back();
  for (const std::size_t axis : study.axes) header.push_back({wording.heading(axis, rows)});
  for (const Quantity& column : maker.columns()) header.push_back({wording.label(column.name, column.title)});
  const std::vector<Rows> groups = group_by(results, rows, study.axes);
  table.omitted = groups.size() - std::min(groups.size(), max_rows);
  for (const Rows& group : std::span(groups).first(groups.size() - table.omitted)) {
    std::vector<TableCell>& cells = table.rows.emplace_back();
    for (const std::size_t axis : study.axes) cells.push_back({wording.value(*group[0], axis)});
    maker.add_cells(cells, group);
  }
  explain_marks(table);
  return table;
}

ResultTable chosen_table(const Study& study, const TableRequest& request, std::size_t max_rows) {
  Rows rows = select_rows(study.results, request.where);
  if (request.shows_best) rows = best_of_repeats(study, rows, request.named());
  if (rows.empty()) return {};
  return TableMaker(study, request, rows).make(request, max_rows);
}

std::string plain_text(const ResultTable& table) {
  std::vector<std::vector<std::string>> lines;
  for (const auto* part : {&table.header, &table.rows}) {
    for (const auto& cells : *part) {
      std::vector<std::string>& line = lines.emplace_back();
      for (const TableCell& cell : cells) {
        line.push_back(cell.text + mark_signs(cell.marks));
        line.resize(line.size() + cell.span - 1);
      }
    }
  }
  std::string text = plain_text(Table{lines.front(), {lines.begin() + 1, lines.end()}, table.omitted});
  for (const std::string& note : table.notes) text += note + "\n";
  return text;
}

}  // namespace srank
