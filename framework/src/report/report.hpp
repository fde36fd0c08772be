#pragma once

#include "report/results.hpp"

namespace srank {

enum class ReportScope {
  table,        ///< results.csv alone
  if_complete,  ///< and the rest once no run is missing
  all,          ///< also report.html, summary.tex and figures/
};

struct Report {
  Results results;
  /// Empty if no page was written.
  std::filesystem::path page{};
};

/// Writes from the folder's current records. What srank wrote for earlier records goes; the user's files stay.
Report write_report(const std::filesystem::path& folder, ReportScope scope, const NoteSink& note);

}  // namespace srank
