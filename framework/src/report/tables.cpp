#include "report/tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "report/axis_pool.hpp"
#include "report/text_table.hpp"

namespace srank {
namespace {

/// A wider table fits no page, and its cells could outnumber the runs by far.
constexpr std::size_t max_pivot_groups = 64;

bool any_row(const Rows& rows, const std::function<bool(const ResultRow&)>& test) {
  return std::any_of(rows.begin(), rows.end(), [&](const ResultRow* row) { return test(*row); });
}

/// An error stands in the units of its tolerance: relative, absolute, or where the runs differ both.
std::vector<std::string> error_columns(const Rows& rows) {
  const auto is_relative = [](const ResultRow& row) { return !std::isnan(row.relative_error()); };
  if (!any_row(rows, is_relative)) return {"error"};
  if (!any_row(rows, [&](const ResultRow& row) { return row.is_error && row.value > 0 && !is_relative(row); }))
    return {"relative_error"};
  return {"error", "relative_error"};
}

std::vector<std::string> default_columns(const Results& results, const Rows& rows) {
  if (!results.has_measurements()) return {"ok", "rank", "floor", "theorem", "error", "seconds"};
  if (!any_row(rows, &ResultRow::is_error)) return {"ok", "value", "interval", "seconds"};
  return {"ok", "rank", "floor", "theorem", "value", "interval", "seconds"};
}

/// The cells that one group of repeats fills.
class CellMaker {
 public:
  CellMaker(const Results& results, const Rows& rows, const std::vector<std::string>& names, bool shows_ranges)
      : shows_ranges_(shows_ranges) {
    for (const std::string& name : names.empty() ? default_columns(results, rows) : names) {
      const auto parts = name == "error"      ? error_columns(rows)
                         : name == "interval" ? std::vector<std::string>{"lower", "upper"}
                                              : std::vector{name};
      for (const std::string& part : parts) columns_.push_back(quantity_named(results, part));
    }
  }

  const std::vector<Quantity>& columns() const { return columns_; }

  /// The summary gives the range of the rank alone.
  void add_cells(std::vector<TableCell>& line, const Rows& repeats, bool is_summary) const {
    const Marks marks = marks_of(repeats);
    Marks unplaced = marks;
    for (const Quantity& column : columns_) {
      if (column.is_measured) unplaced.reset(mark_statistical);
      if (column.name == "ok") unplaced.reset(mark_incomplete);
    }
    for (const Quantity& column : columns_) {
      TableCell& cell = line.emplace_back();
      if (repeats.empty()) continue;
      if (column.name == "ok") {
        cell.text = count_text(repeats);
        continue;
      }
      cell.text = number_text(repeats, column, is_summary ? column.name == "rank" : shows_ranges_);
      if (!column.is_given && unplaced[mark_incomplete] && ok_rows(repeats).empty()) {
        cell.text = status_text(repeats);
        unplaced.reset(mark_incomplete);
      }
      if (!column.is_given) cell.marks = std::exchange(unplaced, {});
      if (column.is_measured && marks[mark_statistical]) cell.marks.set(mark_statistical);
    }
  }

 private:
  static std::string count_text(const Rows& repeats) {
    const Rows ok = ok_rows(repeats);
    const auto cut = std::count_if(ok.begin(), ok.end(), std::mem_fn(&ResultRow::was_interrupted));
    return fmt::format("{}/{}{}", ok.size(), repeats.size(), cut > 0 ? fmt::format(" ({} cut short)", cut) : "");
  }

  static std::string status_text(const Rows& repeats) {
    const bool is_mixed = any_row(repeats, [&](const ResultRow& row) { return row.status != repeats[0]->status; });
    return is_mixed ? "none ok" : repeats[0]->status;
  }

  static std::string number_text(const Rows& repeats, const Quantity& column, bool with_range) {
    const Spread spread = spread_of(repeats, column);
    const auto text = [&](double number) { return rounded(number, column.digits, column.rounding); };
    if (!with_range || text(spread.low) == text(spread.high)) return text(spread.median);
    return fmt::format("{} ({} to {})", text(spread.median), text(spread.low), text(spread.high));
  }

  std::vector<Quantity> columns_;
  bool shows_ranges_;
};

void gather_marks(ResultTable& table) {
  for (const auto& line : table.rows) {
    for (const TableCell& cell : line) table.marks |= cell.marks;
  }
}

class TableMaker {
 public:
  TableMaker(const Study& study, const TableRequest& request, const Rows& rows)
      : study_(study),
        rows_(rows),
        wording_(study, request),
        cells_(study.results, rows, request.columns, request.shows_ranges) {
    std::vector<std::string> named = request.rows;
    named.insert(named.end(), request.pivot.begin(), request.pivot.end());
    AxisPool pool(study, rows, named);
    for (const std::string& path : request.rows) add_dimension(down_, pool.take({path}));
    for (const std::string& path : request.pivot) add_dimension(across_, pool.take({path}));
    for (const Axes& dimension : pool.dimensions()) {
      pool.take_axes(dimension);
      down_.push_back(dimension);
    }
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
    table.title = request.title.empty() ? default_title() : request.title;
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
      for (const Rows& repeats : groups) cells_.add_cells(cells, repeats, false);
    }
    gather_marks(table);
    const std::string fixed = describe_fixed(study_, rows_, wording_);
    if (!fixed.empty()) table.title += ", for " + fixed;
    table.caption = joined_text({"Medians over the repeats that are ok.", joined_text(remarks_, " ")}, " ");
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
  std::vector<std::string> remarks_;
};

}  // namespace

ResultTable summary_table(const Study& study, std::size_t max_rows) {
  const Results& results = study.results;
  const Rows rows = all_rows(results);
  const Wording wording(results);
  const CellMaker maker(results, rows, {}, false);
  ResultTable table;
  table.key_columns = study.axes.size();
  std::vector<TableCell>& header = table.header.emplace_back();
  for (const std::size_t axis : study.axes) header.push_back({wording.heading(axis, rows)});
  for (const Quantity& column : maker.columns()) header.push_back({column.title});
  const std::vector<Rows> groups = group_by(results, rows, study.axes);
  table.omitted = groups.size() - std::min(groups.size(), max_rows);
  for (const Rows& group : std::span(groups).first(groups.size() - table.omitted)) {
    std::vector<TableCell>& cells = table.rows.emplace_back();
    for (const std::size_t axis : study.axes) cells.push_back({wording.value(*group[0], axis)});
    maker.add_cells(cells, group, true);
  }
  gather_marks(table);
  return table;
}

ResultTable chosen_table(const Study& study, const TableRequest& request, std::size_t max_rows) {
  const Rows rows = select_rows(study.results, request.where);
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
  for (const std::string& note : mark_notes(table.marks)) text += note + "\n";
  return text;
}

}  // namespace srank
