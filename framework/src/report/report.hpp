#pragma once

#include "report/results.hpp"

namespace srank {

enum class ReportScope {
  table,        ///< results.csv alone
  if_complete,  ///< and the rest once no run is missing
  all,          ///< also report.html, summary.tex and figures/
};

/// Writes from the folder's current records, and returns them.
Results write_report(const std::filesystem::path& folder, ReportScope scope, const NoteSink& note);

}  // namespace srank
