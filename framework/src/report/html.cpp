#include "report/html.hpp"

#include <fmt/format.h>

#include "io/encoding.hpp"
#include "report/tables.hpp"

namespace srank {
namespace {

constexpr std::size_t max_rows = 1000;

constexpr const char* style = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
h1, p, figcaption { overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(32rem, 100%), 1fr)); gap: 1.5rem }
figure { margin: 0 }
figure svg { width: 100%; height: auto }
figcaption, .remark { color: #555; font-size: 0.88rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.8rem; text-align: left; vertical-align: top }
th { border-bottom: 2px solid #888 }
tbody tr:nth-child(even) { background: #f4f4f4 }
pre { background: #f4f4f4; padding: 1rem; overflow-x: auto }
)";

std::string escaped(std::string text) {
  for (const auto& [from, to] :
       {std::pair{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}}) {
    replace_all(text, from, to);
  }
  return text;
}

std::string table_html(const Table& table, const char* id) {
  const auto row = [](const std::vector<std::string>& cells, const char* tag) {
    std::string html = "<tr>";
    for (const std::string& cell : cells) html += fmt::format("<{0}>{1}</{0}>", tag, escaped(cell));
    return html + "</tr>\n";
  };
  std::string html = fmt::format("<div class=\"scroll\"><table id=\"{}\">\n<thead>{}</thead>\n<tbody>\n", id,
                                 row(table.header, "th"));
  for (const auto& cells : table.rows) html += row(cells, "td");
  html += "</tbody></table></div>\n";
  if (table.omitted > 0)
    html += fmt::format("<p class=\"remark\">{} more rows are in results.csv.</p>\n", table.omitted);
  return html;
}

std::string figure_html(const Figure& figure, const std::string& drawing) {
  const std::string svg = drawing.substr(std::min(drawing.find("<svg"), drawing.size()));
  std::string exponents;
  for (const Line& line : figure.lines) {
    if (!line.exponent) continue;
    exponents += fmt::format("{}{:.2f}{}", exponents.empty() ? " Fitted exponents: " : "; ", *line.exponent,
                             line.label.empty() ? "" : " for " + line.label);
  }
  return fmt::format(
      "<figure>\n{}<figcaption><b>{}.</b> {}{} Files: figures/{}.svg, .pdf, .dat and "
      ".gp.</figcaption>\n</figure>\n",
      svg, escaped(figure.title), escaped(figure.caption), escaped(exponents.empty() ? "" : exponents + "."),
      figure.name);
}

Table provenance(const Json& manifest) {
  Table table{{"what", "value"}, {}};
  for (const char* section : {"versions", "hardware"}) {
    const Json facts = manifest.value(section, Json::object());
    for (const auto& item : facts.items()) table.rows.push_back({item.key(), value_text(item.value())});
  }
  for (const Json& plugin : manifest.value("plugins", Json::array())) {
    table.rows.push_back(
        {value_text(plugin.at("kind")) + " " + value_text(plugin.at("name")), value_text(plugin.at("build"))});
  }
  for (const Json& text : manifest.value("overrides", Json::array()))
    table.rows.push_back({"override", value_text(text)});
  return table;
}

}  // namespace

std::string html_page(const Results& results, const std::vector<Figure>& figures,
                      const std::vector<std::string>& drawings, const std::string& remark) {
  std::string page = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}: srank report</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n<p>{2}.</p>\n",
      escaped(results.name), style, escaped(status_line(results)));
  if (results.superseded > 0) {
    page += fmt::format(
        "<p class=\"remark\">{} stored records are of other settings, inputs or builds, and are left out.</p>\n",
        results.superseded);
  }
  if (!figures.empty()) {
    page += "<h2>Figures</h2>\n";
    if (!remark.empty()) page += fmt::format("<p class=\"remark\">{}</p>\n", escaped(remark));
    page += "<div class=\"figures\">\n";
    for (std::size_t i = 0; i < figures.size(); ++i)
      page += figure_html(figures[i], i < drawings.size() ? drawings[i] : "");
    page += "</div>\n";
  }
  page +=
      "<h2>Summary</h2>\n<p class=\"remark\">Medians over the repeats that are ok. The floor is a proved lower "
      "bound on the rank; for a relative tolerance it is as sure as the tensor's norm. The theorem's bound is "
      "what the algorithm promises.</p>\n" +
      table_html(summary_table(results, max_rows), "summary");
  if (const Table problems = problem_table(results, max_rows); !problems.rows.empty()) {
    page +=
        "<h2>Runs that are not ok or were cut short</h2>\n<p class=\"remark\">Only those that are ok count in a "
        "figure or a median.</p>\n" +
        table_html(problems, "problems");
  }
  return page + fmt::format("<h2>Experiment</h2>\n<pre>{}</pre>\n{}</body>\n</html>\n",
                            escaped(results.manifest.value("text", "")),
                            table_html(provenance(results.manifest), "provenance"));
}

}  // namespace srank
