#include "cli/single_job.hpp"

namespace srank::cli {

Command approx_command() {
  return {
      "approx",
      "INPUT --epsilon E",
      "Find few terms within a tolerance, and check them",
      with_job_options(
          {{"epsilon", "E", "The tolerance", "epsilon"},
           {"relative", "", "The tolerance is a share of the tensor's norm", "relative"},
           {"rank", "K", "In place of a tolerance: the best fit with K terms", "rank"},
           {"curve", "", "Also give the best fit at each lower rank", "curve"},
           {"keep-trying", "", "Spend all of --time-limit on a lower rank, and keep --output at the best so far",
            "keep_trying"},
           {"exact", "", "Look for rational terms whose sum is the tensor exactly; needs no tolerance", "exact"}},
          {{"start", "FILE", "Terms to begin with: an earlier --output, or the best in a folder of results",
            "start"},
           {"algorithm", "NAME", "The algorithm (default auto)", "algorithm"},
           {"sampler", "NAME", "The sampler (default ascent)", "sampler"},
           {"effort", "X", "Short for --set algorithm.effort=X", "algorithm.effort"},
           {"time-limit", "SECONDS", "Return the best result so far after this long", "algorithm.time_limit"}},
          {certificate_option(), {"output", "FILE", "Write the terms, in the format of the ending"}}),
      run_task<Task::approx>,
      R"(--poly "x^2*y + y^2*z" --epsilon 0.1 --relative --norm l4 --output terms.json)"};
}

}  // namespace srank::cli
