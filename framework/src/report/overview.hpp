// How the runs of a study ended.
#pragma once

#include "report/study.hpp"
#include "report/text_table.hpp"

namespace srank {

inline constexpr const char* cut_short_text =
    "interrupted: cut short by a time limit or a signal, so the result depends on the machine's load";

/// The runs that are not ok or were cut short, with their causes.
Table problem_table(const Study& study, std::size_t max_rows);

/// "25 runs: 24 ok, 1 failed".
std::string status_line(const Results& results);

/// Sentences on where the runs come from, if that is more than one folder or build.
std::vector<std::string> origin_remarks(const Results& results);

/// What a sweep ends with on a terminal: the tables, the first problems and the status line.
std::string closing_text(const Study& study);

}  // namespace srank
