#include "io/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <functional>

#include "io/escaping.hpp"
#include "io/lines.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// Removes the marks, if each follows a digit and has just three after it.
bool remove_thousands(std::string& text, std::string_view mark) {
  const auto has_digit_at = [&](std::size_t i) { return i < text.size() && is_digit(text[i]); };
  for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at)) {
    const std::size_t end = at + mark.size();
    if (at == 0 || !has_digit_at(at - 1) || !has_digit_at(end) || !has_digit_at(end + 1) ||
        !has_digit_at(end + 2) || has_digit_at(end + 3)) {
      return false;
    }
    text.erase(at, mark.size());
  }
  return true;
}

/// A spreadsheet's #DIV/0!, #NAME?, #N/A or Err:502, also in other languages.
bool is_error_value(std::string_view cell) {
  constexpr std::size_t longest = 30;
  if (cell.starts_with("Err:")) return parse_integer(cell.substr(4)).has_value();
  if (!cell.starts_with('#') || cell.size() < 3 || cell.size() > longest || cell[1] == ' ') return false;
  static constexpr std::array unmarked{"#NV", "#NA", "#GETTING_DATA", "#Н/Д"};
  return cell.ends_with('!') || cell.ends_with('?') || cell.starts_with("#N/") ||
         std::find(unmarked.begin(), unmarked.end(), cell) != unmarked.end();
}

bool has_comment_mark(std::string_view cell) {
  return (cell.starts_with('#') || cell.starts_with('%')) && !is_missing(cell);
}

/// With the fewest digits that give the number back.
std::string cell_text(double number, bool is_whole, char decimal) {
  if (std::isnan(number)) return "";
  std::string text = fmt::to_string(number);
  if (!is_whole && text.find_first_not_of("-0123456789") == std::string::npos) text += ".0";
  std::replace(text.begin(), text.end(), '.', decimal);
  return text;
}

}  // namespace

bool RowReader::next_in_frame() {
  if (next_line_ > frame_->rows) return false;
  line_ = next_line_++;
  cells_.clear();
  unquoted_.clear();
  for (const FrameColumn& column : frame_->columns) {
    if (column.numbers == nullptr) {
      cells_.push_back(trimmed(column.texts[line_ - 1]));
    } else {
      cells_.push_back(unquoted_.emplace_back(cell_text(column.number(line_ - 1), column.is_whole, decimal_)));
    }
  }
  return true;
}

bool RowReader::next_plain_in_frame(std::span<double> numbers, std::span<const std::size_t> wanted) {
  if (next_line_ > frame_->rows || numbers.size() != frame_->columns.size()) return false;
  for (std::size_t i = 0; i < (wanted.empty() ? numbers.size() : wanted.size()); ++i) {
    const std::size_t position = wanted.empty() ? i : wanted[i];
    numbers[position] = frame_->columns[position].number(next_line_ - 1);
    if (!std::isfinite(numbers[position])) return false;
  }
  line_ = next_line_++;
  return true;
}

bool RowReader::next() {
  if (frame_ != nullptr) return next_in_frame();
  while (!rest_.empty()) {
    read_row();
    if (broken_ ||
        std::any_of(cells_.begin(), cells_.end(), [](std::string_view cell) { return !cell.empty(); })) {
      return true;
    }
  }
  return false;
}

bool RowReader::next_plain(std::span<double> numbers, std::span<const std::size_t> wanted) {
  if (frame_ != nullptr) return next_plain_in_frame(numbers, wanted);
  const char* at = rest_.data();
  const char* end = at + rest_.size();
  for (double& number : numbers) {
    const auto [stop, error] = std::from_chars(at, end, number);
    if (error != std::errc() || stop == end || *stop != (&number == &numbers.back() ? '\n' : delimiter_) ||
        !std::isfinite(number))
      return false;
    at = stop + 1;
  }
  rest_ = {at, end};
  line_ = next_line_++;
  return true;
}

std::span<const std::string_view> RowReader::content() const {
  if (frame_ != nullptr) return cells_;
  auto end = std::find_if(cells_.begin(), cells_.end(), has_comment_mark);
  if (end != cells_.end() && !is_comment({end, cells_.end()})) end = cells_.end();
  while (end != cells_.begin() && end[-1].empty()) --end;
  return {cells_.begin(), end};
}

std::string_view RowReader::label() const {
  if (frame_ != nullptr && !frame_->labels.empty()) return frame_->labels[line_ - 1];
  const auto filled = std::find_if_not(cells_.begin(), cells_.end(), std::mem_fn(&std::string_view::empty));
  return filled == cells_.end() ? "" : *filled;
}

bool RowReader::is_comment_row() const { return frame_ == nullptr && starts_table_comment(cells_[0]); }

void RowReader::skip_blanks() {
  while (!rest_.empty() && (rest_[0] == ' ' || (rest_[0] == '\t' && delimiter_ != '\t'))) rest_.remove_prefix(1);
}

void RowReader::read_row() {
  cells_.clear();
  unquoted_.clear();
  line_ = next_line_++;
  for (;;) {
    cells_.push_back(read_cell());
    if (delimiter_ == ' ') skip_blanks();
    if (rest_.empty()) return;
    const bool ends_row = rest_[0] == '\n';
    if (ends_row || delimiter_ != ' ') rest_.remove_prefix(1);
    if (ends_row) return;
  }
}

std::string_view RowReader::read_plain() {
  const char other = delimiter_ == ' ' ? '\t' : '\n';
  std::size_t size = 0;
  while (size < rest_.size() && rest_[size] != delimiter_ && rest_[size] != '\n' && rest_[size] != other) ++size;
  const std::string_view cell = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return cell;
}

std::string_view RowReader::read_cell() {
  skip_blanks();
  if (!rest_.starts_with('"')) return trimmed(read_plain());
  std::string& cell = unquoted_.emplace_back();
  for (bool again = true; again;) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) {
      broken_ = true;
      rest_ = {};
      return {};
    }
    cell.append(rest_.substr(1, close - 1));
    rest_.remove_prefix(close + 1);
    again = rest_.starts_with('"');
    if (again) cell.push_back('"');
  }
  next_line_ += std::count(cell.begin(), cell.end(), '\n');
  return trimmed(cell.append(read_plain()));
}

bool is_comment(std::span<const std::string_view> cells) {
  const auto is_constant = [](std::string_view cell) { return cell == "%pi" || cell == "%e"; };
  const auto is_number = [&](std::string_view cell) { return is_constant(cell) || parse_cell(cell, {}); };
  return has_comment_mark(cells[0]) && !std::ranges::all_of(cells, is_number);
}

std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> items;
  for (RowReader reader(text, ','); reader.next();) {
    for (const std::string_view cell : reader.cells()) {
      if (!cell.empty()) items.emplace_back(cell);
    }
  }
  return items;
}

std::string join_list(const std::vector<std::string>& items) {
  std::string list;
  for (std::string item : items) {
    replace_all(item, "\"", "\"\"");
    list += (list.empty() ? "" : ",") + (item.find_first_of(",\"") == std::string::npos ? item : '"' + item + '"');
  }
  return list;
}

std::string list_argument(const std::vector<std::string>& items) {
  const std::string list = join_list(items);
  const auto is_plain = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || byte >= 0x80 ||
           std::string_view("_,:-").find(static_cast<char>(byte)) != std::string_view::npos;
  };
  return std::all_of(list.begin(), list.end(), is_plain) ? std::string(list) : shell_word(list);
}

std::optional<double> parse_cell(std::string_view cell, const NumberStyle& style) {
  if (style.decimal == '.' && style.thousands.empty()) {
    double number = 0;
    const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), number);
    if (error == std::errc() && end == cell.data() + cell.size() && !std::isnan(number)) return number;
  }
  if (cell.size() > 400) return std::nullopt;
  std::string text(cell);
  replace_all(text, "−", "-");
  // Spaces and apostrophes are never decimal marks, so they need no option.
  for (const std::string_view mark :
       {std::string_view(style.thousands), {" "}, {"\u00a0"}, {"\u202f"}, {"'"}, {"’"}}) {
    if (!mark.empty() && !remove_thousands(text, mark)) return std::nullopt;
  }
  if (style.decimal != '.' && text.find('.') != std::string::npos) return std::nullopt;
  std::replace(text.begin(), text.end(), style.decimal, '.');
  // Fortran's 1.5D+00.
  const std::size_t letter = text.find_first_of("dD");
  if (letter != std::string::npos && text.find('.') < letter && text.find_first_of("+-", letter) == letter + 1)
    text[letter] = 'e';
  const auto number = parse_real(text);
  return number && !std::isnan(*number) ? number : std::nullopt;
}

bool is_missing(std::string_view cell) {
  static constexpr std::array marks{"",     "NA",   "N/A",  "n/a", "NaN", "nan", "NAN",  "-nan",   "NaT",
                                    "null", "NULL", "None", "?",   "-",   ".",   "<NA>", "missing"};
  return std::find(marks.begin(), marks.end(), cell) != marks.end() || is_error_value(cell);
}

}  // namespace srank
