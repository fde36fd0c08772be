#pragma once

#include "report/figure.hpp"

namespace srank {

/// The numbers of a figure: one block per line, panel by panel.
std::string gnuplot_data(const Figure& figure);

/// A script that, run in its own folder, draws NAME.svg and NAME.pdf from NAME.dat.
std::string gnuplot_script(const Figure& figure);

}  // namespace srank
