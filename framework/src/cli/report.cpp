#include "report/report.hpp"

#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/progress.hpp"
#include "report/overview.hpp"

namespace srank::cli {
namespace {

/// "results/A+B".
std::filesystem::path joint_folder(const std::vector<std::filesystem::path>& folders) {
  constexpr std::size_t longest_name = 200;
  std::string name;
  for (const auto& folder : folders)
    name += (name.empty() ? "" : "+") + whole_folder_path(folder).filename().string();
  if (name.size() > longest_name)
    throw InputError("--out is missing: these are too many folders to name one after");
  return default_folder(name);
}

int report_on_folders(const Command& /*command*/, const Arguments& arguments) {
  ReportOptions options{{arguments.words.begin(), arguments.words.end()}, {}, arguments.get("experiment")};
  if (options.folders.empty() && options.experiment)
    options.folders = {default_folder(options.experiment->stem())};
  if (options.folders.empty()) arguments.require_words({"DIR"});
  if (const auto out = arguments.get("out")) {
    options.out = *out;
  } else {
    options.out = options.folders.size() == 1 ? options.folders[0] : joint_folder(options.folders);
  }
  const Report report = report_with_progress(options);
  fmt::print("{}{}\n", closing_text(report.study), report.page.string());
  return exit_done;
}

}  // namespace

Command report_command() {
  return {"report",
          "DIR...",
          "Write the page, figures and tables of one folder of results, or of several",
          {{"experiment", "FILE", "Take the plots and tables from this file; DIR is then its folder by default"},
           {"out", "DIR", "Where to write (default: the folder itself, or for A and B results/A+B)"}},
          report_on_folders,
          "wine"};
}

}  // namespace srank::cli
