#include "report/html.hpp"

#include <fmt/format.h>

#include "io/escaping.hpp"
#include "report/overview.hpp"
#include "report/tables.hpp"
#include "report/wording.hpp"

namespace srank {
namespace {

constexpr std::size_t max_rows = 1000;
/// In inches.
constexpr double widest_half_page_figure = 4.5;

constexpr const char* style = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
h1, p, figcaption { overflow-wrap: anywhere }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(32rem, 100%), 1fr)); gap: 1.5rem }
figure { margin: 0 }
figure svg { display: block; width: 100%; max-width: 34rem; height: auto; margin-bottom: 0.4rem }
figure.wide { grid-column: 1 / -1 }
figure.wide svg { max-width: none }
figcaption, .remark { color: #555; font-size: 0.88rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 0.2rem 0.8rem; text-align: left; vertical-align: top }
thead tr:last-child th { border-bottom: 2px solid #888 }
th[colspan] { border-bottom: 1px solid #ccc }
section + section { margin-top: 1.5rem }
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

std::string remark_html(const std::string& text) {
  return text.empty() ? "" : "<p class=\"remark\">" + escaped(text) + "</p>\n";
}

std::string lines_html(const std::vector<std::vector<TableCell>>& lines, const char* tag) {
  std::string html;
  for (const auto& cells : lines) {
    html += "<tr>";
    for (const TableCell& cell : cells) {
      html += fmt::format("<{0}{1}>{2}</{0}>", tag, cell.span > 1 ? fmt::format(" colspan=\"{}\"", cell.span) : "",
                          escaped(cell.text + mark_signs(cell.marks)));
    }
    html += "</tr>\n";
  }
  return html;
}

std::string table_html(const ResultTable& table, const std::string& id) {
  return fmt::format(
             "<div class=\"scroll\"><table id=\"{}\">\n<thead>{}</thead>\n<tbody>\n{}</tbody></table></div>\n", id,
             lines_html(table.header, "th"), lines_html(table.rows, "td")) +
         remark_html(joined_text(table.notes, "; ")) +
         remark_html(table.omitted > 0 ? fmt::format("{} more rows are in results.csv.", table.omitted) : "");
}

std::string table_html(const Table& plain, const std::string& id) {
  const auto cells_of = [](const std::vector<std::string>& texts) {
    std::vector<TableCell> cells;
    cells.reserve(texts.size());
    for (const std::string& text : texts) cells.push_back({text});
    return cells;
  };
  ResultTable table;
  table.header = {cells_of(plain.header)};
  for (const auto& texts : plain.rows) table.rows.push_back(cells_of(texts));
  table.omitted = plain.omitted;
  return table_html(table, id);
}

std::string figure_html(const Figure& figure, const std::string& drawing) {
  const std::string svg = drawing.substr(std::min(drawing.find("<svg"), drawing.size()));
  return fmt::format(
      "<figure{}>\n{}<figcaption><b>{}.</b> {} Files: figures/{}.svg, .pdf, .dat and "
      ".gp.</figcaption>\n</figure>\n",
      figure.width > widest_half_page_figure ? " class=\"wide\"" : "", svg, escaped(figure.title),
      escaped(joined_text(figure.caption, " ")), figure.name);
}

std::string figures_html(const PageContent& content) {
  if (content.figures.empty()) return "";
  std::string html = "<h2>Figures</h2>\n" + remark_html(content.remark) + "<div class=\"figures\">\n";
  for (std::size_t i = 0; i < content.figures.size(); ++i)
    html += figure_html(content.figures[i], i < content.drawings.size() ? content.drawings[i] : "");
  return html + "</div>\n";
}

std::string chosen_tables_html(const Study& study, const PageContent& content) {
  std::string html;
  for (std::size_t i = 0; i < content.table_files.size(); ++i) {
    if (content.table_files[i].empty()) continue;
    const ResultTable table = chosen_table(study, study.request.tables[i], max_rows);
    html += fmt::format("<section>\n<p class=\"remark\"><b>{}.</b> {} File: {}.</p>\n{}</section>\n",
                        escaped(table.title), escaped(table.caption), content.table_files[i],
                        table_html(table, fmt::format("table-{}", i + 1)));
  }
  return html.empty() ? "" : "<h2>Tables</h2>\n" + html;
}

/// Whether the default noise of planted made a tensor for each of several tolerances.
bool has_moving_noise(const Results& results) {
  const auto noise = results.find("tensor.noise");
  Rows rows = all_rows(results);
  std::erase_if(rows, [&](const ResultRow* row) { return !noise || results.text(*row, *noise) != "epsilon/2"; });
  return count_groups(results, rows, axes_named(results, {"epsilon"})) > 1;
}

std::string remarks_html(const Results& results) {
  std::string html = remark_html(joined_text(origin_remarks(results), " "));
  if (results.superseded > 0) {
    html += remark_html(fmt::format("{} stored records are of other settings, inputs or builds, and are left out.",
                                    results.superseded));
  }
  return has_moving_noise(results) ? html + remark_html(fmt::format("Note: {}.", moving_noise_text)) : html;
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

std::string experiments_html(const Results& results) {
  std::string html;
  for (std::size_t i = 0; i < results.folders.size(); ++i) {
    const ResultFolder& folder = results.folders[i];
    html += fmt::format(
        "<h2>Experiment{}</h2>\n<pre>{}</pre>\n{}",
        results.folders.size() > 1 ? " of " + escaped(folder.name) : "",
        escaped(folder.manifest.value("text", "")),
        table_html(provenance(folder.manifest), i == 0 ? "provenance" : fmt::format("provenance-{}", i + 1)));
  }
  return html;
}

}  // namespace

std::string html_page(const Study& study, const PageContent& content) {
  std::string page = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}: srank report</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n<p>{2}.</p>\n",
      escaped(study.request.name), style, escaped(status_line(study.results)));
  page += remarks_html(study.results) + figures_html(content) + chosen_tables_html(study, content);
  page += "<h2>Summary</h2>\n" +
          remark_html(
              "Medians over the repeats that are ok. A relative tolerance or error is a share of the tensor's "
              "norm. The floor is a proved lower bound on the rank; for a relative tolerance it is as sure as "
              "that norm. The theorem's bound is what the algorithm promises.") +
          table_html(summary_table(study, max_rows), "summary");
  if (const Table problems = problem_table(study, max_rows); !problems.rows.empty()) {
    page += "<h2>Runs that are not ok or were cut short</h2>\n" +
            remark_html("Only those that are ok count in a figure or a median.") +
            table_html(problems, "problems");
  }
  return page + experiments_html(study.results) + "</body>\n</html>\n";
}

}  // namespace srank
