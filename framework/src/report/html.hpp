#pragma once

#include "report/figure.hpp"
#include "report/study.hpp"

namespace srank {

/// What the page shows beside the summary.
struct PageContent {
  std::vector<Figure> figures;
  /// The SVG of each figure, empty if it could not be drawn, as `remark` then explains.
  std::vector<std::string> drawings;
  std::string remark;
  /// The file of each table that the request names; empty if it has no rows.
  std::vector<std::string> table_files;
};

/// One page that needs no other file and runs no script.
std::string html_page(const Study& study, const PageContent& content);

}  // namespace srank
