#include "sweep/rerun.hpp"

#include "cli/progress.hpp"
#include "cli/single_job.hpp"
#include "io/write.hpp"
#include "sweep/sweep.hpp"

namespace srank::cli {
namespace {

Json repeat_with_progress(const Run& run) {
  JobProgress progress("running");
  catch_interrupts();
  return run_with_deadline(run, [&] { return progress.tick_and_ask(); });
}

int rerun(const Command& /*command*/, const Arguments& arguments) {
  arguments.require_words({"DIR", "ID"});
  const Run run = stored_run(arguments.words[0], arguments.words[1], arguments.all("plugin-dir"), note);
  // First, so that the input of a run that crashes can be had too.
  if (const auto file = arguments.get("save-input")) write_tensor(*run.job.source.make(run.job.seed), *file);
  return print_record(repeat_with_progress(run), arguments);
}

}  // namespace

Command rerun_command() {
  return {"rerun",
          "DIR ID",
          "Repeat one run from its record, in this process; nothing is stored",
          {{"save-input", "FILE", "Also write the run's tensor"}, plugin_dir_option(), json_option()},
          rerun};
}

}  // namespace srank::cli
