#pragma once

#include "report/figures.hpp"

namespace srank {

/// One page that needs no other file and runs no script. `drawings` holds the SVG of each figure, or nothing
/// if they could not be drawn, as `remark` then explains.
std::string html_page(const Results& results, const std::vector<Figure>& figures,
                      const std::vector<std::string>& drawings, const std::string& remark);

}  // namespace srank
