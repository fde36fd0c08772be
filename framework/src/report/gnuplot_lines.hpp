// The commands that draw the lines of one panel.
#pragma once

#include "report/layout.hpp"

namespace srank {

/// Labels for the marks, and a plot command. The panel's lines are the blocks of the .dat file from `first_block`
/// on.
std::string plot_commands(const Figure& figure, const Layout& layout, const Panel& panel, std::size_t first_block);

}  // namespace srank
