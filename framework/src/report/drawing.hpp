// Runs gnuplot on a report's figures.
#pragma once

#include <filesystem>
#include <map>

#include "report/figure.hpp"

namespace srank {

struct Drawings {
  /// The content of each figure's files, by name. One that could not be drawn has only its data and its script.
  std::map<std::string, std::string> files;
  /// Which figures are not drawn, and why.
  std::vector<std::string> faults;
};

/// Works in a folder of its own inside `folder`, and leaves nothing there.
Drawings draw(const std::vector<Figure>& figures, const std::filesystem::path& folder);

}  // namespace srank
