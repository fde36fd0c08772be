#include "cli/progress.hpp"
#include "cli/single_job.hpp"
#include "io/write.hpp"
#include "report/record_text.hpp"

namespace srank::cli {
namespace {

int convert(const Command& command, const Arguments& arguments) {
  const JobSpec spec = spec_of(command, arguments, {"OUTPUT"});
  require_writable(arguments.words.back());
  const ThreadedProgress progress("converting");
  const NamedTensor input = read_only(spec);
  if (!input.variables.empty()) note("variables: " + variables_text(input.variables));
  write_tensor(input, arguments.words.back());
  return exit_done;
}

}  // namespace

Command convert_command() {
  return {"convert",
          "INPUT OUTPUT",
          "Write a tensor in the format that OUTPUT's ending names",
          with_input_options({}),
          convert,
          R"(--poly "x*y*z" xyz.npy)"};
}

}  // namespace srank::cli
