#include "cli/progress.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cmath>
#include <condition_variable>

#include "io/files.hpp"

namespace srank::cli {
namespace {

constexpr std::size_t bar_width = 24;
/// A call that ends sooner shows no line.
constexpr double quiet_seconds = 0.5;
constexpr std::chrono::milliseconds time_between_ticks(200);

/// The runs come in a mixed order, so the mean time so far holds for the rest.
std::optional<long> seconds_left(const SweepProgress& progress, double seconds) {
  if (progress.done == 0) return std::nullopt;
  const auto waiting = static_cast<double>(progress.total - progress.kept - progress.done);
  return std::lround(seconds * waiting / static_cast<double>(progress.done));
}

std::string progress_text(const SweepProgress& progress, double seconds) {
  const std::size_t finished = progress.kept + progress.done;
  const std::string bar(bar_width * finished / std::max<std::size_t>(progress.total, 1), '#');
  std::string text = fmt::format("[{:<{}}] {}/{} done", bar, bar_width, finished, progress.total);
  for (const auto& [status, count] : progress.troubles) text += fmt::format(", {} {}", count, to_string(status));
  const auto left = seconds_left(progress, seconds);
  if (!left) return text + ", ? left";
  return fmt::format("{}, {}:{:02}:{:02} left", text, *left / 3600, *left / 60 % 60, *left % 60);
}

/// A line of JSON whenever more runs have finished, for a program that watches the sweep.
class ProgressFile {
 public:
  explicit ProgressFile(const std::string& path)
      : file_(open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
    if (!file_) refuse_file(path, "write it");
  }

  void report(const SweepProgress& progress, double seconds, bool is_last) {
    if (progress.done == done_ || (!is_last && seconds < next_time_)) return;
    done_ = progress.done;
    next_time_ = seconds + seconds_between_lines;
    const auto left = seconds_left(progress, seconds);
    Json state{
        {"total", progress.total}, {"finished", progress.kept + progress.done}, {"troubles", Json::object()}};
    for (const auto& [status, count] : progress.troubles) state["troubles"][to_string(status)] = count;
    state["seconds_left"] = left ? Json(*left) : Json();
    write_all(file_.get(), json_line(state) + "\n");  // a line that is lost must not cost the sweep
  }

 private:
  static constexpr double seconds_between_lines = 0.1;

  Descriptor file_;
  std::optional<std::size_t> done_;
  double next_time_ = 0;
};

}  // namespace

JobProgress::JobProgress(std::string activity) : news_(std::move(activity)) {
  if (!on_terminal()) return;
  clock_.emplace([this] {
    tick();
    return false;
  });
}

void JobProgress::hear(Index rank, double error) {
  if (!on_terminal()) return;
  {
    const std::scoped_lock lock(mutex_);
    news_ = fmt::format("rank {}, error {:.4g}", rank, error);
  }
  tick();
}

void JobProgress::tick() {
  if (!on_terminal()) return;
  const std::scoped_lock lock(mutex_);
  if (line_.is_due() && line_.seconds() > quiet_seconds)
    line_.show(fmt::format("{}, {:.0f} s", news_, line_.seconds()));
}

bool JobProgress::tick_and_ask() {
  tick();
  return is_interrupted();
}

ThreadedProgress::ThreadedProgress(std::string activity) : progress_(std::move(activity)) {
  if (!on_terminal()) return;
  ticking_ = std::jthread([this](const std::stop_token& end) {
    std::mutex own;
    std::unique_lock lock(own);
    std::condition_variable_any waiting;
    while (!waiting.wait_for(lock, end, time_between_ticks, [&] { return end.stop_requested(); }))
      progress_.tick();
  });
}

Report report_with_progress(const ReportOptions& options) {
  const ThreadedProgress progress("writing the report");
  return write_report(options, note);
}

SweepProgress sweep_with_progress(Plan& plan, SweepOptions options, const std::optional<std::string>& path) {
  StatusLine line;
  std::optional<ProgressFile> file;
  if (path) file.emplace(*path);
  options.spreads_runs = on_terminal() || file;
  // Reading a large folder takes time that is no run's.
  std::optional<double> start;
  options.watch = [&](const SweepProgress& progress) {
    if (!start) start = line.seconds();
    if (line.is_due()) line.show(progress_text(progress, line.seconds() - *start));
    if (file) file->report(progress, line.seconds() - *start, false);
    return is_interrupted();
  };
  catch_interrupts();
  SweepProgress progress = run_sweep(plan, options);
  if (file) file->report(progress, line.seconds() - start.value_or(0), true);
  return progress;
}

}  // namespace srank::cli
