#pragma once

#include "report/study.hpp"

namespace srank {

enum class ReportScope {
  table,        ///< results.csv alone
  if_complete,  ///< and the rest once no run is missing
  all,          ///< also report.html, summary.tex, tables/ and figures/
};

struct ReportOptions {
  /// The folders of results.
  std::vector<std::filesystem::path> folders;
  /// Where the report goes: the one folder itself, or any that holds no sweep.
  std::filesystem::path out;
  /// A file whose plots and tables take the place of the stored ones.
  std::optional<std::filesystem::path> experiment{};
  ReportScope scope = ReportScope::all;
};

struct Report {
  Study study;
  /// Empty if no page was written.
  std::filesystem::path page{};
};

/// Writes from the current records. What srank wrote for earlier records goes; the user's files stay.
Report write_report(const ReportOptions& options, const NoteSink& note);

}  // namespace srank
