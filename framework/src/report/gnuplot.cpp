#include "report/gnuplot.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/encoding.hpp"
#include "report/tables.hpp"

namespace srank {
namespace {

// Okabe and Ito's colours, which colour-blind readers can tell apart. Lines also differ in their marks.
constexpr std::array colours{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                             "#E69F00", "#56B4E9", "#000000", "#999999"};
constexpr std::array marks{7, 5, 9, 13, 11, 6, 4, 8, 12};

/// Between single quotes gnuplot runs no backticks and reads no escapes. It misreads doubled quotes in some
/// positions, so each one is joined on from a string of its own.
std::string literal(const std::string& text) {
  std::string inner = on_one_line(text);
  if (inner.find('\'') == std::string::npos) return "'" + inner + "'";
  replace_all(inner, "'", "'.\"'\".'");
  return "('" + inner + "')";
}

/// Names and their places along an axis, as gnuplot lists them.
std::string tics(const std::vector<std::pair<std::string, double>>& labelled) {
  std::vector<std::string> items;
  items.reserve(labelled.size());
  for (auto [label, place] : labelled) {
    replace_all(label, "%", "%%");  // a tic's label is a format
    items.push_back(fmt::format("''.{} {}", literal(label), place));
  }
  return fmt::format("({})", fmt::join(items, ", "));
}

struct Extent {
  double low = infinity;
  double high = -infinity;
};

/// A margin around the data; on a log axis with few decades, tics at 1, 2 and 5 too.
std::string axis_commands(char axis, const std::vector<double>& values, bool is_log) {
  Extent extent;
  for (const double value : values) {
    if (!std::isfinite(value) || (is_log && value <= 0)) continue;
    const double scaled = is_log ? std::log10(value) : value;
    extent = {std::min(extent.low, scaled), std::max(extent.high, scaled)};
  }
  const double span = extent.high - extent.low;
  const double margin = span > 1e-12 * std::abs(extent.high)
                            ? 0.06 * span
                            : (is_log || extent.high == 0 ? 0.3 : 0.3 * std::abs(extent.high));
  if (!is_log) return fmt::format("set {}range [{}:{}]\n", axis, extent.low - margin, extent.high + margin);
  std::string commands = fmt::format("set logscale {0}\nset {0}range [{1}:{2}]\n", axis,
                                     std::pow(10, extent.low - margin), std::pow(10, extent.high + margin));
  if (span > 3) return commands;
  std::vector<std::pair<std::string, double>> labelled;
  const auto steps = span > 1.2 ? std::vector{1.0, 2.0, 5.0} : std::vector{1.0, 1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0};
  for (auto decade = std::lround(extent.low) - 1; decade <= std::lround(extent.high) + 1; ++decade) {
    for (const double step : steps) {
      const double place = step * std::pow(10, decade);
      labelled.emplace_back(fmt::format("{:g}", place), place);
    }
  }
  return commands + fmt::format("set {}tics {}\n", axis, tics(labelled));
}

std::string axes_commands(const Figure& figure) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const Line& line : figure.lines) {
    for (const FigurePoint& point : line.points) {
      xs.push_back(point.x);
      ys.insert(ys.end(), {point.y.median, point.y.low, point.y.high, point.bound, point.floor});
    }
  }
  std::string commands = axis_commands('x', xs, figure.log_x) + axis_commands('y', ys, figure.log_y);
  std::vector<std::pair<std::string, double>> labelled;
  labelled.reserve(figure.categories.size());
  for (const std::string& label : figure.categories) labelled.emplace_back(label, labelled.size());
  const std::set<double> distinct(xs.begin(), xs.end());
  if (labelled.empty() && distinct.size() <= 7) {
    for (const double x : distinct)
      labelled.emplace_back(
          fmt::format(x == std::floor(x) && x < 1e7 ? fmt::runtime("{}") : fmt::runtime("{:.3g}"), x), x);
  }
  return labelled.empty() ? commands : commands + fmt::format("set xtics {}\n", tics(labelled));
}

std::vector<std::string> plot_items(const Figure& figure) {
  std::vector<std::string> items;
  std::set<std::string> keys;
  for (std::size_t i = 0; i < figure.lines.size(); ++i) {
    const Line& line = figure.lines[i];
    const auto item = [&](const char* columns, const std::string& style, const std::string& title = "notitle") {
      items.push_back(fmt::format("'{}.dat' index {} using {} with {} linecolor rgb '{}' {}", figure.name, i,
                                  columns, style, colours.at(i % colours.size()), title));
    };
    const auto has = [&](double FigurePoint::*member) {
      return std::any_of(line.points.begin(), line.points.end(),
                         [&](const FigurePoint& point) { return point.*member > 0; });
    };
    std::string label = line.label.empty() ? figure.y_label : line.label;
    if (line.exponent) label += fmt::format(" (exponent {:.2f})", *line.exponent);
    item("1:2", fmt::format("linespoints linewidth 2 pointtype {} pointsize 0.7", marks.at(i % marks.size())),
         "title ''." + literal(label));
    // gnuplot's own error bars blank out the marks. A bar that reaches 0 runs off the foot of a log axis.
    item(figure.log_y ? "1:4:(0):(($3 > 0 ? $3 : 1e-9 * $4) - $4)" : "1:4:(0):($3 - $4)",
         "vectors nohead linewidth 1.3");
    if (has(&FigurePoint::bound)) {
      item("1:5", "linespoints dashtype 2 linewidth 1.3 pointtype 1 pointsize 0.4");
      keys.insert("keyentry with lines dashtype 2 linewidth 1.3 linecolor rgb '#444444' title 'theorem bound'");
    }
    if (has(&FigurePoint::floor)) {
      item("1:6", "linespoints dashtype 3 linewidth 1.6 pointtype 2 pointsize 0.4");
      keys.insert("keyentry with lines dashtype 3 linewidth 1.6 linecolor rgb '#444444' title 'proved floor'");
    }
  }
  items.insert(items.end(), keys.begin(), keys.end());
  return items;
}

}  // namespace

std::string gnuplot_data(const Figure& figure) {
  std::string text =
      fmt::format("# {}\n# x median least greatest theorem_bound floor\n", on_one_line(figure.title));
  for (const Line& line : figure.lines) {
    text += fmt::format("# {}\n", on_one_line(line.label));
    for (const auto& [x, y, bound, floor] : line.points) {
      text += fmt::format("{} {} {} {} {} {}\n", x, y.median, y.low, y.high, bound, floor);
    }
    text += "\n\n";
  }
  return text;
}

std::string gnuplot_script(const Figure& figure) {
  const std::vector<std::string> items = plot_items(figure);
  const std::size_t key_rows = std::count_if(items.begin(), items.end(),
                                             [](const std::string& item) { return !item.ends_with("notitle"); });
  const std::size_t height = 420 + 22 * key_rows;
  return fmt::format(R"(reset
set encoding utf8
set terminal svg size 720,{height} dynamic noenhanced font 'sans-serif,15' background 'white' name 'figure{id}'
set output '{name}.svg'
set title {title}
set xlabel {x_label}
set ylabel {y_label}
set grid linecolor rgb '#dddddd' linetype 1
set border 3
set tics nomirror
set key below vertical maxcols 1 maxrows {key_rows} Left reverse samplen 3 height 1
{axes}plot {items}
set terminal pdfcairo size 6,{inches:.2f} noenhanced font 'sans-serif,12'
set output '{name}.pdf'
replot
unset output
)",
                     fmt::arg("height", height), fmt::arg("inches", static_cast<double>(height) / 120),
                     fmt::arg("id", figure.name.substr(0, figure.name.find('-'))), fmt::arg("name", figure.name),
                     fmt::arg("title", literal(figure.title)), fmt::arg("x_label", literal(figure.x_label)),
                     fmt::arg("y_label", literal(figure.y_label)), fmt::arg("key_rows", key_rows),
                     fmt::arg("axes", axes_commands(figure)),
                     fmt::arg("items", fmt::format("{}", fmt::join(items, ", \\\n     "))));
}

}  // namespace srank
