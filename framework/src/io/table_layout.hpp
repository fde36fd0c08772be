// Works out from its first rows how a table is written.
#pragma once

#include "io/cells.hpp"
#include "io/input.hpp"

namespace srank {

struct TableLayout {
  char delimiter = ',';
  NumberStyle style{};
  /// Where the samples start.
  std::size_t first_line = 1;
  /// One per column; empty where the table gives none.
  std::vector<std::string> names{};
  /// Columns with no name and nothing in the first rows, as a delimiter at the end of each line makes.
  std::vector<bool> blank{};
};

/// Throws InputError, naming the option that settles it, where the text can be read in two ways.
TableLayout detect_layout(std::string_view text, Source& source);

}  // namespace srank
