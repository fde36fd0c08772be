#include "report/report.hpp"

#include <fnmatch.h>

#include "experiment/process.hpp"
#include "plugin/text.hpp"
#include "report/csv.hpp"
#include "report/gnuplot.hpp"
#include "report/html.hpp"
#include "report/tables.hpp"

namespace srank {
namespace {

namespace fs = std::filesystem;

/// Figures of an earlier sweep must not stand beside the new. Files with other names are the user's.
void remove_old_figures(const fs::path& directory) {
  std::error_code missing;
  for (const auto& entry : fs::directory_iterator(directory, missing)) {
    if (fnmatch("+([0-9])-+([a-z])-+([-A-Za-z0-9]).@(svg|pdf|dat|gp)", entry.path().filename().c_str(),
                FNM_EXTMATCH) == 0)
      fs::remove(entry.path());
  }
}

/// Returns why the figures could not be drawn, or nothing.
std::string draw(const std::vector<Figure>& figures, const fs::path& directory) {
  if (figures.empty()) return "";
  fs::create_directories(directory);
  std::vector<std::string> command{"gnuplot", "--default-settings"};
  for (const Figure& figure : figures) {
    replace_file(directory / (figure.name + ".dat"), gnuplot_data(figure));
    replace_file(directory / (figure.name + ".gp"), gnuplot_script(figure));
    command.push_back(figure.name + ".gp");
  }
  const auto output = run_program(command, directory);
  if (!output) return "The figures are not drawn: install gnuplot (Debian: gnuplot-nox), then run srank report.";
  return output->succeeded ? "" : "The figures are not drawn: gnuplot failed: " + output->text;
}

}  // namespace

Results write_report(const fs::path& folder, ReportScope scope, const NoteSink& note) {
  if (std::error_code error; !fs::is_directory(folder, error)) refuse_at(folder, "no such folder");
  // Shards end in any order. Under this lock the last writer has seen every record.
  const Descriptor lock = lock_file(folder / ".report.lock", true, note);
  Results results = load_results(folder, note);
  replace_file(folder / "results.csv", results_csv(results));
  const fs::path directory = folder / "figures";
  remove_old_figures(directory);
  if (scope == ReportScope::table || (scope == ReportScope::if_complete && results.missing > 0)) {
    for (const char* outdated : {"report.html", "summary.tex"}) fs::remove(folder / outdated);
    return results;
  }
  replace_file(folder / "summary.tex", latex(summary_table(results, results.rows.size())));
  const std::vector<Figure> figures = choose_figures(results);
  const std::string remark = draw(figures, directory);
  std::vector<std::string> drawings;
  if (!remark.empty()) note(remark);
  for (const Figure& figure : figures) {
    if (remark.empty()) drawings.push_back(read_file(directory / (figure.name + ".svg")));
  }
  replace_file(folder / "report.html", html_page(results, figures, drawings, remark));
  return results;
}

}  // namespace srank
