#include "cli/caller.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/terminal.hpp"
#include "io/files.hpp"
#include "report/record_text.hpp"

namespace srank::cli {
namespace {

Json watch_on_terminal(const Caller::Work& work) {
  catch_interrupts();
  StatusLine line;
  return work({is_interrupted, [&](Index rank, double error) {
                 if (line.is_due())
                   line.show(fmt::format("rank {}, error {:.4g}, {:.0f} s", rank, error, line.seconds()));
               }});
}

}  // namespace

Caller terminal_caller(const Arguments& arguments) {
  const auto print = [as_json = arguments.has("json")](const Json& record) {
    // It does not throw, so that the files of the result are still written.
    const bool is_written = write_all(STDOUT_FILENO, as_json ? json_line(record) + "\n" : record_text(record));
    if (!is_written) note(lost_output_text);
    return is_written && counts_as_done(record["status"]) ? exit_done : exit_not_shown;
  };
  return {note, watch_on_terminal, print};
}

}  // namespace srank::cli
