// CSDP as a program: a problem in the sparse SDPA format comes in, and its solution goes out.
// The library prints, calls exit and reads param.csdp in the current directory, so srank's process never loads it.
#include <csdp/declarations.h>
#include <fcntl.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <string>

// CSDP's header declares the routines that it calls without their arguments.
extern "C" void factorize(const char* triangle, const int* size, double* matrix, const int* stride, int* status,
                          std::size_t letters) __asm__("dpotrf_");

namespace {

/// OpenBLAS waits for ever if there is no room for its buffer, so it gets that before CSDP takes its own memory.
void start_blas() {
  const int size = 1;
  double matrix = 1;
  int status = 0;
  factorize("U", &size, &matrix, &size, &status, 1);
}

}  // namespace

int main() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::string input = "/proc/self/fd/0";
  std::string output = "/proc/self/fd/" + std::to_string(dup(STDOUT_FILENO));
  dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
  start_blas();

  int size = 0;
  int count = 0;
  blockmatrix cost{};
  double* right_sides = nullptr;
  constraintmatrix* constraints = nullptr;
  if (read_prob(input.data(), &size, &count, &cost, &right_sides, &constraints, 0) != 0) return 1;
  blockmatrix primal{};
  blockmatrix slack{};
  double* dual = nullptr;
  double primal_value = 0;
  double dual_value = 0;
  initsoln(size, count, cost, right_sides, constraints, &primal, &dual, &slack);
  // Whatever it says of its accuracy, the caller checks the result.
  easy_sdp(size, count, cost, right_sides, constraints, 0, &primal, &dual, &slack, &primal_value, &dual_value);
  const int status = write_sol(output.data(), size, count, primal, dual, slack);
  free_prob(size, count, cost, right_sides, constraints, primal, dual, slack);
  return status;
}
