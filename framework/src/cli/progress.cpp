#include "cli/progress.hpp"

#include <fmt/format.h>

#include <cmath>

#include "cli/terminal.hpp"

namespace srank::cli {
namespace {

constexpr std::size_t bar_width = 24;

/// The runs come in a mixed order, so the mean time so far holds for the rest.
std::string time_left(const SweepProgress& progress, double seconds) {
  if (progress.done == 0) return "?";
  const auto waiting = static_cast<double>(progress.total - progress.kept - progress.done);
  const long left = std::lround(seconds * waiting / static_cast<double>(progress.done));
  return fmt::format("{}:{:02}:{:02}", left / 3600, left / 60 % 60, left % 60);
}

std::string progress_text(const SweepProgress& progress, double seconds) {
  const std::size_t finished = progress.kept + progress.done;
  const std::string bar(bar_width * finished / std::max<std::size_t>(progress.total, 1), '#');
  std::string text = fmt::format("[{:<{}}] {}/{} done", bar, bar_width, finished, progress.total);
  for (const auto& [status, count] : progress.troubles) text += fmt::format(", {} {}", count, to_string(status));
  return fmt::format("{}, {} left", text, time_left(progress, seconds));
}

}  // namespace

SweepProgress sweep_with_progress(Plan& plan, SweepOptions options) {
  StatusLine line;
  options.spreads_runs = on_terminal();
  // Reading a large folder takes time that is no run's.
  std::optional<double> start;
  options.watch = [&](const SweepProgress& progress) {
    if (!start) start = line.seconds();
    if (line.is_due()) line.show(progress_text(progress, line.seconds() - *start));
    return is_interrupted();
  };
  catch_interrupts();
  return run_sweep(plan, options);
}

}  // namespace srank::cli
