// Standard error and Ctrl-C.
#pragma once

#include <chrono>
#include <string>

namespace srank::cli {

inline constexpr const char* lost_output_text = "cannot write to standard output";

bool on_terminal();

/// A warning, on a line of its own.
void note(const std::string& text);
int notes_so_far();
/// For a command that is done again: its first notes have been shown.
void skip_notes(int count);

/// From now on the first SIGINT or SIGTERM sets `is_interrupted`, and the second ends the program. The
/// same request that arrives twice counts once.
void catch_interrupts();
bool is_interrupted();

/// A line that rewrites itself. It shows only on a terminal, and is wiped at the end.
class StatusLine {
 public:
  StatusLine() = default;
  StatusLine(const StatusLine&) = delete;
  StatusLine& operator=(const StatusLine&) = delete;
  ~StatusLine();

  /// Whether it is time to show something new.
  bool is_due() const;
  void show(const std::string& text);
  double seconds() const;

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
  Clock::time_point shown_ = start_;
};

}  // namespace srank::cli
