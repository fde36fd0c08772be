#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>

namespace srank::cli {
namespace {

volatile std::sig_atomic_t interrupted = 0;
int notes_made = 0;
int notes_to_skip = 0;

constexpr const char* wipe_line = "\r\x1b[K";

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
  action.sa_handler = [](int) { interrupted = 1; };
  action.sa_flags = SA_RESETHAND;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
}

bool is_interrupted() { return interrupted != 0; }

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
