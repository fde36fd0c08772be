// Works out from its first rows how a table is written.
#pragma once

#include "io/tables/columns.hpp"
#include "io/tables/table_probe.hpp"

namespace srank {

enum class ColumnKind {
  numbers,
  text,
  /// No name and no content, as a delimiter at the end of each line makes.
  blank,
  /// Before the first name, with text or with whole numbers that do not repeat.
  row_labels,
  /// Before the first name, with other numbers.
  unnamed_numbers
};

struct TableLayout {
  char delimiter = ',';
  NumberStyle style{};
  /// Where the samples start.
  std::size_t first_line = 1;
  /// One per column; empty where the table gives none.
  std::vector<std::string> names{};
  std::vector<ColumnKind> kinds{};
};

/// Where the rows of data start, among a probe's rows, and what stands above them.
struct TableStart {
  std::size_t first = 0;
  /// The row that the names come from. The others above the first are titles.
  std::optional<std::size_t> header{};
  std::vector<std::string> names{};
};

/// Columns with nothing in any row from `first` on. The whole text is read only if the first rows leave some.
std::vector<bool> empty_columns(std::string_view text, const TableProbe& found, std::size_t first,
                                const Source& source);

/// Notes the titles, and tells the decimal mark and the blank columns.
TableLayout layout_from(const TableProbe& found, const TableStart& start, const std::vector<bool>& is_empty,
                        const Source& source);

/// What --columns and --drop-columns leave.
ChosenColumns chosen_columns(const TableLayout& layout, const Source& source);

/// For a table of samples. Throws InputError, naming the option that settles it, where the text can be read in two
/// ways.
TableLayout detect_layout(std::string_view text, Source& source);

}  // namespace srank
