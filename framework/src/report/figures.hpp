// What to plot.
#pragma once

#include "report/figure.hpp"
#include "report/study.hpp"

namespace srank {

/// The figures that the experiment asks for, or else those that its axes suggest.
std::vector<Figure> choose_figures(const Study& study, const NoteSink& note);

}  // namespace srank
