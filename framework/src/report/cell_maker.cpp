#include "report/cell_maker.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace srank {
namespace {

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

std::string ok_count_text(const Rows& repeats) {
  const Rows ok = ok_rows(repeats);
  const auto cut = std::count_if(ok.begin(), ok.end(), std::mem_fn(&ResultRow::was_interrupted));
  return fmt::format("{}/{}{}", ok.size(), repeats.size(), cut > 0 ? fmt::format(" ({} cut short)", cut) : "");
}

std::string common_status(const Rows& repeats) {
  const bool is_mixed = any_row(repeats, [&](const ResultRow& row) { return row.status != repeats[0]->status; });
  return is_mixed ? "none ok" : repeats[0]->status;
}

}  // namespace

CellMaker::CellMaker(const Results& results, const Rows& rows, const std::vector<std::string>& names,
                     Ranges ranges)
    : ranges_(ranges) {
  for (const std::string& name : names.empty() ? default_columns(results, rows) : names) {
    std::vector parts{name};
    if (name == "error") parts = error_columns(rows);
    if (name == "interval") parts = {"lower", "upper"};
    for (const std::string& part : parts) columns_.push_back(quantity_named(results, part));
  }
}

void CellMaker::add_cells(std::vector<TableCell>& line, const Rows& repeats) const {
  const Marks marks = marks_of(repeats);
  Marks unplaced = marks;
  for (const Quantity& column : columns_) {
    if (column.is_measured) unplaced.reset(mark_statistical);
    if (column.name == "ok") unplaced.reset(mark_incomplete);
  }
  for (const Quantity& column : columns_) {
    TableCell& cell = line.emplace_back();
    if (repeats.empty()) continue;
    cell.text = column.name == "ok" ? ok_count_text(repeats) : number_text(repeats, column);
    if (column.name == "ok" || column.is_given) continue;
    if (unplaced[mark_incomplete] && ok_rows(repeats).empty()) {
      cell.text = common_status(repeats);
      unplaced.reset(mark_incomplete);
    }
    cell.marks = std::exchange(unplaced, {});
    if (column.is_measured && marks[mark_statistical]) cell.marks.set(mark_statistical);
  }
}

std::string CellMaker::number_text(const Rows& repeats, const Quantity& column) const {
  const Spread spread = spread_of(repeats, column);
  const auto text = [&](double number) { return rounded(number, column.digits, column.rounding); };
  const bool with_range = ranges_ == Ranges::all || (ranges_ == Ranges::of_rank && column.name == "rank");
  if (!with_range || text(spread.low) == text(spread.high)) return text(spread.median);
  return fmt::format("{} ({} to {})", text(spread.median), text(spread.low), text(spread.high));
}

}  // namespace srank
