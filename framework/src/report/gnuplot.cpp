#include "report/gnuplot.hpp"

#include <fmt/format.h>

#include "io/escaping.hpp"
#include "report/gnuplot_lines.hpp"
#include "report/gnuplot_style.hpp"
#include "report/text_table.hpp"
#include "report/wording.hpp"

namespace srank {
namespace {

/// Pixels of the SVG per point of the PDF.
constexpr double svg_zoom = 2;
/// The width of a marker of size 1, in pixels and in points, as matched by eye.
constexpr double svg_marker_size = 10.5;
constexpr double pdf_marker_size = 6;
/// Markers shrink in panels of fewer points than this.
constexpr double narrow_panel = 80;
constexpr double narrow_marker_scale = 0.75;

std::string block_title(const Figure& figure, const Panel& panel, const Line& line) {
  const std::map<LineKind, std::string> ends{{LineKind::upper_end, "upper"}, {LineKind::lower_end, "lower"}};
  const std::string label = line.kind == LineKind::generic_rank ? "generic rank" : figure.series[line.series];
  std::string title =
      joined_text({panel.description, label, ends.contains(line.kind) ? ends.at(line.kind) : ""}, ": ");
  if (const auto& exponent = line.exponent) {
    title += exponent->with_omission(fmt::format(" (exponent {:.4f} ± {:.4f})", exponent->value, exponent->margin),
                                     "x");
  }
  return on_one_line(title);
}

class ScriptWriter {
 public:
  explicit ScriptWriter(const Figure& figure) : figure_(figure), layout_(lay_out(figure)) {}

  std::string write() {
    begin();
    for (const PlacedText& text : layout_.texts) add_text(text);
    for (const PlacedSample& sample : layout_.samples) add_sample(sample);
    std::size_t block = 0;
    for (std::size_t i = 0; i < figure_.panels.size(); ++i) {
      const Panel& panel = figure_.panels[i];
      add_frame(panel, layout_.boxes[i]);
      script_ += plot_commands(figure_, layout_, panel, block) + "  unset label; unset arrow; unset object\n";
      block += panel.lines.size();
    }
    return script_ + "  unset multiplot\n  unset output\n}\n";
  }

 private:
  void add(const std::string& command) { script_ += "  " + command + "\n"; }

  std::string at(double x, double y) const {
    return fmt::format("screen {:.4f},{:.4f}", x / layout_.width, 1 - y / layout_.height);
  }

  static std::string scale_commands(char name, const FigureAxis& axis, const DrawnAxis& drawn) {
    const char function = name == 'x' ? 'X' : 'Y';
    return fmt::format("{}set {}range [{}:{}]\n", axis.is_log ? fmt::format("set logscale {}\n", name) : "", name,
                       drawn.from, drawn.to) +
           (axis.has_zero ? fmt::format("{}(v) = v == 0 ? {} : v  # the place of 0\n", function, drawn.zero)
                          : fmt::format("{}(v) = v\n", function));
  }

  void begin() {
    const double marker_scale = layout_.boxes[0].width < narrow_panel ? narrow_marker_scale : 1;
    script_ = fmt::format(
        R"(reset
set encoding utf8
data = '{name}.dat'
{x}{y}unset key
set clip two
do for [ending in 'svg pdf'] {{
  if (ending eq 'svg') {{
    set terminal svg size {pixels_across:.0f},{pixels_down:.0f} dynamic noenhanced font 'sans-serif,{svg_font}' background 'white' name 'figure{id}'
    pt = {svg_point:.3f}; lw = {zoom}
  }} else {{
    set terminal pdfcairo size {inches_across:.3f},{inches_down:.3f} noenhanced font 'sans-serif,{font}' fontscale 0.75
    pt = {pdf_point:.3f}; lw = 2
  }}
  set output '{name}.'.ending
  set border 15 linecolor rgb '#666666' linewidth 0.5*lw
  set grid back linetype 1 linecolor rgb '#e6e6e6' linewidth 0.4*lw dashtype solid
  set multiplot
)",
        fmt::arg("name", figure_.name), fmt::arg("id", figure_.name.substr(0, figure_.name.find('-'))),
        fmt::arg("x", scale_commands('x', figure_.x, layout_.x)),
        fmt::arg("y", scale_commands('y', figure_.y, layout_.y)),
        fmt::arg("pixels_across", svg_zoom * layout_.width), fmt::arg("pixels_down", svg_zoom * layout_.height),
        fmt::arg("svg_font", svg_zoom * font_size),
        fmt::arg("svg_point", marker_scale * svg_zoom / svg_marker_size),
        fmt::arg("pdf_point", marker_scale / pdf_marker_size), fmt::arg("zoom", svg_zoom),
        fmt::arg("inches_across", layout_.width / 72), fmt::arg("inches_down", layout_.height / 72),
        fmt::arg("font", font_size));
  }

  void add_text(const PlacedText& text) {
    add(fmt::format("set label ''.{} at {} {}{} front", gnuplot_literal(text.text), at(text.x, text.y),
                    text.is_note ? "left" : "center",
                    text.angle == 0 ? "" : fmt::format(" rotate by {}", text.angle)));
  }

  void add_sample(const PlacedSample& sample) {
    const auto line = [&](const std::string& style) {
      add(fmt::format("set arrow from {} to {} nohead {}", at(sample.left, sample.y),
                      at(sample.left + sample_length, sample.y), style));
    };
    const auto marker = [&](const std::string& style) {
      add(fmt::format("set label at {} point {} front", at(sample.left + sample_length / 2, sample.y), style));
    };
    const SeriesStyle style(sample.series);
    if (sample.kind == Sample::series) {
      if (figure_.is_joined) line(style.line);
      marker(style.marker);
    } else if (sample.kind == Sample::floor && figure_.shares_floor) {
      add(fmt::format("set object rectangle from {} to {} noclip {}", at(sample.left, sample.y + font_size / 2),
                      at(sample.left + sample_length, sample.y - font_size / 2), shared_floor_fill));
    } else if (sample.kind == Sample::generic_rank) {
      figure_.is_joined ? line(generic_rank_line) : marker(generic_rank_marker);
    } else {
      const bool is_floor = sample.kind == Sample::floor;
      const SeriesStyle neutral = SeriesStyle::neutral();
      if (figure_.is_joined) line(is_floor ? neutral.floor_line : neutral.theorem_line);
      marker(is_floor ? neutral.floor_marker : neutral.theorem_marker);
    }
  }

  static std::string tics(const DrawnAxis& axis, bool with_labels) {
    std::vector<std::string> items;
    items.reserve(axis.ticks.size());
    for (auto [place, label] : axis.ticks) {
      replace_all(label, "%", "%%");  // a tic's label is a format
      items.push_back(fmt::format("''.{} {}", gnuplot_literal(with_labels ? label : ""), place));
    }
    return "(" + joined_text(items, ", ") + ")";
  }

  void add_frame(const Panel& panel, const Box& box) {
    script_ += "\n";
    add(fmt::format("set lmargin at screen {:.4f}; set rmargin at screen {:.4f}", box.left / layout_.width,
                    (box.left + box.width) / layout_.width));
    add(fmt::format("set tmargin at screen {:.4f}; set bmargin at screen {:.4f}", 1 - box.top / layout_.height,
                    1 - (box.top + box.height) / layout_.height));
    const std::string turn =
        layout_.tick_angle == 0 ? "offset 0,0.3" : fmt::format("rotate by {} right", layout_.tick_angle);
    add(fmt::format("set xtics scale 0 textcolor rgb 'black' {} {}", turn,
                    tics(layout_.x, is_lowest(figure_, panel))));
    add(fmt::format("set ytics scale 0 textcolor rgb 'black' offset 0.5,0 {}",
                    tics(layout_.y, panel.column == 0)));
    if (figure_.x.has_zero)
      add(fmt::format("set label '≈' at first {}, graph 0 center rotate by 90 front", layout_.x.gap));
    if (figure_.y.has_zero) add(fmt::format("set label '≈' at graph 0, first {} center front", layout_.y.gap));
  }

  const Figure& figure_;
  Layout layout_;
  std::string script_;
};

}  // namespace

std::string gnuplot_data(const Figure& figure) {
  std::string text =
      fmt::format("# {}\n# x median least greatest theorem_bound floor\n", on_one_line(figure.title));
  for (std::size_t i = 0; i < figure.x.categories.size(); ++i)
    text += fmt::format("# x = {}: {}\n", i, on_one_line(figure.x.categories[i]));
  for (const Panel& panel : figure.panels) {
    for (const Line& line : panel.lines) {
      text += fmt::format("# {}\n", block_title(figure, panel, line));
      for (const auto& [x, y, above, below, marks] : line.points) {
        text += fmt::format("{} {} {} {} {} {}{}{}\n", x, y.median, y.low, y.high, above, below,
                            marks.any() ? " # " : "", mark_signs(marks));
      }
      text += "\n\n";
    }
  }
  return text;
}

std::string gnuplot_script(const Figure& figure) { return ScriptWriter(figure).write(); }

}  // namespace srank
