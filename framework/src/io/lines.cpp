#include "io/lines.hpp"

#include <algorithm>

namespace srank {

std::string_view trimmed(std::string_view text) {
  const auto is_blank = [](char letter) { return letter == ' ' || letter == '\t'; };
  while (!text.empty() && (is_blank(text.front()) || text.starts_with("\u00a0"))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : 2);
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with("\u00a0"))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : 2);
  }
  return text;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

std::size_t count_lines(std::string_view text) {
  std::size_t lines = 0;
  for (; !text.empty(); take_line(text)) ++lines;
  return lines;
}

}  // namespace srank
