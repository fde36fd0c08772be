#include <algorithm>

#include "cli/single_job.hpp"
#include "cli/terminal.hpp"
#include "io/files.hpp"

namespace srank::cli {
namespace {

int verify(const Command& command, const Arguments& arguments) {
  const Settings settings = settings_of(command, arguments, {"DECOMPOSITION"});
  if (!arguments.has("epsilon")) throw InputError("--epsilon is missing");
  if (std::count(arguments.words.begin(), arguments.words.end(), "-") > 1)
    throw InputError("only one of the two files can be standard input");
  const Job job = configure_single(arguments, settings, "norm");
  const std::string& file = arguments.words.back();
  std::string bytes = read_input(file);
  catch_interrupts();
  return print_record(arguments, verify_job(job, std::move(bytes), input_name(file), note, {is_interrupted}));
}

}  // namespace

Command verify_command() {
  return {"verify", "INPUT DECOMPOSITION --epsilon E", "Check that a decomposition lies within a tolerance",
          with_job_options({{"epsilon", "E", "The tolerance", "epsilon"},
                            {"relative", "", "The tolerance is a share of the tensor's norm", "relative"},
                            time_limit_option()}),
          verify};
}

}  // namespace srank::cli
