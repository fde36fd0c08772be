#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

namespace srank::cli {
namespace {

/// GNU timeout signals a process and then its group, and batch systems do likewise. A signal this soon after the
/// first is such an echo, unless a key has sent it.
constexpr std::chrono::milliseconds echo_time(500);

std::atomic<bool> interrupted = false;
std::atomic<std::chrono::steady_clock::time_point> first_signal;
int notes_made = 0;
int notes_to_skip = 0;

constexpr const char* wipe_line = "\r\x1b[K";

void on_signal(int number, siginfo_t* origin, void* /*context*/) {
  const auto now = std::chrono::steady_clock::now();
  if (!interrupted) {
    first_signal = now;
    interrupted = true;
  } else if (origin->si_code == SI_KERNEL || now - first_signal.load() > echo_time) {
    std::signal(number, SIG_DFL);
    std::raise(number);
  }
}

}  // namespace

bool on_terminal() {
  static const bool is_terminal = isatty(STDERR_FILENO) != 0;
  return is_terminal;
}

void note(const std::string& text) {
  if (++notes_made > notes_to_skip) fmt::print(stderr, "{}{}\n", on_terminal() ? wipe_line : "", text);
}

int notes_so_far() { return notes_made; }

void skip_notes(int count) { notes_to_skip = count; }

void catch_interrupts() {
  struct sigaction action {};
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool is_interrupted() { return interrupted; }

StatusLine::~StatusLine() {
  if (shown_ != start_) std::fputs(wipe_line, stderr);
}

bool StatusLine::is_due() const { return on_terminal() && Clock::now() - shown_ > std::chrono::milliseconds(100); }

void StatusLine::show(const std::string& text) {
  shown_ = Clock::now();
  fmt::print(stderr, "{}{}", wipe_line, text);
}

double StatusLine::seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

}  // namespace srank::cli
