#include "report/report.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "report/tables.hpp"

namespace srank::cli {

Command report_command() {
  return {"report",
          "DIR",
          "Write the page, figures and tables of a folder of results",
          {},
          [](const Command& /*command*/, const Arguments& arguments) {
            arguments.require_words({"DIR"});
            const std::filesystem::path folder = arguments.words[0];
            const Report report = write_report(folder, ReportScope::all, note);
            fmt::print("{}{}\n", closing_text(report.results), report.page.string());
            return exit_done;
          },
          "wine"};
}

}  // namespace srank::cli
