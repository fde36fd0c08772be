// Results together with what is to be shown of them.
#pragma once

#include "report/grouping.hpp"

namespace srank {

struct Study {
  /// Its extras include the references.
  Results results;
  /// Its name is never empty.
  ReportRequest request;
  /// The results' varying axes.
  Axes axes;
};

/// Merges the folders, unless they hold different runs of the same settings or the request names `folder`: then
/// they are compared. Without an `experiment` file the request is the first that a folder stores.
Study load_study(const std::vector<std::filesystem::path>& folders,
                 const std::optional<std::filesystem::path>& experiment, const NoteSink& note);

/// Of each setting's repeats, the best that is ok; or all, if none is. A seed that is `named` counts as a setting.
Rows best_of_repeats(const Study& study, const Rows& rows, const std::vector<std::string>& named);

inline constexpr const char* best_of_repeats_text = "Only the best run of each setting's repeats counts.";

/// The rows that meet the conditions.
Rows select_rows(const Results& results, const Conditions& conditions);

}  // namespace srank
