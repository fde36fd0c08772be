// From one request for a plot to the figures that show all of its runs.
#pragma once

#include "report/figure.hpp"
#include "report/study.hpp"

namespace srank {

/// One gnuplot process draws them all, at about ten a second.
inline constexpr std::size_t max_figures_per_plot = 100;

/// None if no run gives a point. Their names lack the number in front.
std::vector<Figure> plot_figures(const Study& study, const PlotRequest& request);

/// How many figures that would take, found without making them.
std::size_t count_figures(const Study& study, const PlotRequest& request);

}  // namespace srank
