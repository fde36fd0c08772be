// A computation in a child process, which sends its matrices back through a pipe.
#include <fcntl.h>
#include <omp.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <string>
#include <thread>

#include "support/cutoff.hpp"

namespace srank::detail {
namespace {

/// About half a second. A process and its page faults would slow less work by a fifth or more.
constexpr double least_work_apart = 1e10;
constexpr int poll_milliseconds = 10;

using MatrixWork = std::function<std::vector<Matrix>()>;

/// What comes first in the pipe. `size` counts the matrices, or the letters of the message.
struct Outcome {
  enum class Kind : Index { done, out_of_memory, failed };
  Kind kind;
  Index size;
};

void send_bytes(int pipe, const void* data, std::size_t size) {
  for (const char* next = static_cast<const char*>(data); size > 0;) {
    const ssize_t count = write(pipe, next, size);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) _exit(1);
    next += count;
    size -= count;
  }
}

void send_outcome(int pipe, Outcome outcome) { send_bytes(pipe, &outcome, sizeof outcome); }

void compute_and_send(int pipe, const MatrixWork& work) {
  try {
    const std::vector<Matrix> matrices = work();
    send_outcome(pipe, {Outcome::Kind::done, std::ssize(matrices)});
    for (const Matrix& matrix : matrices) {
      const std::array shape{matrix.rows(), matrix.cols()};
      send_bytes(pipe, shape.data(), sizeof shape);
      send_bytes(pipe, matrix.data(), matrix.size() * sizeof(double));
    }
  } catch (const std::bad_alloc&) {
    send_outcome(pipe, {Outcome::Kind::out_of_memory, 0});
  } catch (const std::exception& error) {
    const std::string_view message = error.what();
    send_outcome(pipe, {Outcome::Kind::failed, std::ssize(message)});
    send_bytes(pipe, message.data(), message.size());
  }
}

[[noreturn]] void be_child(int pipe, pid_t parent, const MatrixWork& work) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(1);
  // The parent decides what these mean.
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGTERM, SIG_IGN);
  // This thread's OpenMP team did not survive the fork. A new thread gets a new team, and has no cutoff.
  const int threads = omp_get_max_threads();
  try {
    std::thread([&] {
      omp_set_num_threads(threads);
      compute_and_send(pipe, work);
      _exit(0);
    }).join();
  } catch (const std::exception&) {
    send_outcome(pipe, {Outcome::Kind::out_of_memory, 0});
  }
  _exit(1);
}

/// The parent's end. The child does not outlive it.
class Child {
 public:
  Child(pid_t process, int pipe) : process_(process), pipe_(pipe) {}
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child() {
    kill(process_, SIGKILL);
    close(pipe_);
    while (waitpid(process_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  std::vector<Matrix> result() const {
    Outcome outcome{};
    receive(&outcome, sizeof outcome);
    if (outcome.kind == Outcome::Kind::out_of_memory) throw std::bad_alloc();
    if (outcome.kind == Outcome::Kind::failed) {
      std::string message(outcome.size, ' ');
      receive(message.data(), message.size());
      throw std::runtime_error(message);
    }
    std::vector<Matrix> matrices(outcome.size);
    for (Matrix& matrix : matrices) {
      std::array<Index, 2> shape{};
      receive(shape.data(), sizeof shape);
      matrix.resize(shape[0], shape[1]);
      receive(matrix.data(), matrix.size() * sizeof(double));
    }
    return matrices;
  }

 private:
  void receive(void* data, std::size_t size) const {
    for (char* next = static_cast<char*>(data); size > 0;) {
      Cutoff::poll();
      pollfd watched{pipe_, POLLIN, 0};
      if (poll(&watched, 1, poll_milliseconds) <= 0) continue;
      const ssize_t count = read(pipe_, next, size);
      if (count < 0 && errno == EINTR) continue;
      if (count <= 0) throw std::runtime_error("a solver ended without a result, perhaps for lack of memory");
      next += count;
      size -= count;
    }
  }

  pid_t process_;
  int pipe_;
};

}  // namespace

std::vector<Matrix> compute_apart(double multiply_adds, const MatrixWork& work) {
  Cutoff::poll();
  std::array<int, 2> ends{};
  if (multiply_adds < least_work_apart || !Cutoff::may_fork() || pipe2(ends.data(), O_CLOEXEC) != 0) return work();
  std::fflush(nullptr);  // a solver may call exit, which would write the buffers a second time
  const pid_t parent = getpid();
  const pid_t process = fork();
  if (process == 0) be_child(ends[1], parent, work);
  close(ends[1]);
  if (process > 0) return Child(process, ends[0]).result();
  close(ends[0]);
  return work();
}

}  // namespace srank::detail
