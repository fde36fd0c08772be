// Text in columns.
#pragma once

#include <string>
#include <vector>

namespace srank {

/// Cells are plain text; each output format escapes them.
struct Table {
  std::vector<std::string> header;
  std::vector<std::vector<std::string>> rows;
  /// Rows beyond the limit that was asked for.
  std::size_t omitted = 0;
};

/// Aligned columns for a terminal.
std::string plain_text(const Table& table);

/// With each control character replaced by a space.
std::string on_one_line(std::string text);

/// The number of characters in UTF-8 text.
std::size_t display_width(const std::string& text);

}  // namespace srank
