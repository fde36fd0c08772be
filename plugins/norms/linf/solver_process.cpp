#include "solver_process.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <omp.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <srank/toolkit/work.hpp>
#include <thread>

namespace srank::plugins {
namespace {

/// A small problem takes a few of these.
constexpr std::chrono::milliseconds solver_watch_interval(1);

/// Leaves nothing behind, however the process ends.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("csdp", MFD_CLOEXEC)) {}
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  int descriptor() const { return descriptor_; }
  std::string path() const { return fmt::format("/proc/self/fd/{}", descriptor_); }

 private:
  int descriptor_;
};

/// It lies below the kernel's folder, beside its param.csdp.
std::filesystem::path solver_path() {
  Dl_info kernel{};
  dladdr(reinterpret_cast<const void*>(&toolkit::require_memory), &kernel);
  return std::filesystem::absolute(kernel.dli_fname).parent_path() / "srank/csdp/solver";
}

/// This process's variables, with the run's number of threads.
std::vector<std::string> solver_environment() {
  std::vector<std::string> variables{fmt::format("OMP_NUM_THREADS={}", omp_get_max_threads()),
                                     fmt::format("OPENBLAS_NUM_THREADS={}", omp_get_max_threads())};
  for (char** next = environ; *next != nullptr; ++next) {
    const std::string_view variable = *next;
    if (!variable.starts_with("OMP_") && !variable.starts_with("OPENBLAS_NUM_THREADS="))
      variables.emplace_back(variable);
  }
  return variables;
}

/// The solver does not outlive it.
class SolverProcess {
 public:
  SolverProcess(const MemoryFile& input, const MemoryFile& output) {
    std::string program = solver_path();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
    posix_spawn_file_actions_addchdir_np(&actions, std::filesystem::path(program).parent_path().c_str());
    // This process decides what Ctrl-C means.
    sigset_t blocked;
    sigemptyset(&blocked);
    sigaddset(&blocked, SIGINT);
    sigaddset(&blocked, SIGTERM);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    std::vector<std::string> variables = solver_environment();
    std::vector<char*> pointers(variables.size() + 1);
    std::ranges::transform(variables, pointers.begin(), [](std::string& variable) { return variable.data(); });
    const std::array<char*, 2> arguments{program.data(), nullptr};
    start_error_ =
        posix_spawn(&process_, program.c_str(), &actions, &attributes, arguments.data(), pointers.data());
    is_running_ = start_error_ == 0;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
  }
  SolverProcess(const SolverProcess&) = delete;
  SolverProcess& operator=(const SolverProcess&) = delete;
  ~SolverProcess() {
    if (!is_running_) return;
    kill(process_, SIGKILL);
    while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  /// Waits for its end. Returns what went wrong, or nothing.
  std::string fault() {
    if (start_error_ != 0) return fmt::format("cannot start ({})", std::strerror(start_error_));
    int status = 0;
    while (waitpid(process_, &status, WNOHANG) == 0) {
      // Between its steps this loop looks at the run's time.
      toolkit::parallel_for(
          2, [](Index) { std::this_thread::sleep_for(solver_watch_interval / 2.0); }, false);
    }
    is_running_ = false;
    if (WIFSIGNALED(status)) return fmt::format("was ended by signal {}", WTERMSIG(status));
    return status == 0 ? "" : fmt::format("exited with status {}", WEXITSTATUS(status));
  }

 private:
  pid_t process_ = 0;
  int start_error_ = 0;
  bool is_running_ = false;
};

}  // namespace

std::optional<std::string> run_csdp(const std::string& problem) {
  const MemoryFile input;
  const MemoryFile output;
  const bool is_written = (std::ofstream(input.path()) << problem << std::flush).good();
  const std::string fault = is_written ? SolverProcess(input, output).fault() : "cannot be given its problem";
  if (!fault.empty()) {
    fmt::print(stderr, "CSDP {}, so an upper bound on L_inf may be looser than usual\n", fault);
    return std::nullopt;
  }
  std::ifstream solution(output.path());
  return std::string(std::istreambuf_iterator<char>(solution), {});
}

}  // namespace srank::plugins
