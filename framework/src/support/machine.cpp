#include "support/machine.hpp"

#include <cblas.h>
#include <fmt/format.h>
#include <omp.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>
#include <memory>
#include <mutex>

namespace srank {
namespace {

struct KeptBlasThreads {
  std::mutex mutex;
  int keepers = 0;
  int threads = 1;
} kept_blas;

}  // namespace

double available_memory() {
  static const double bytes = [] {
    double least = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    if (double limit = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> limit) least = std::min(least, limit);
    if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      least = std::min(least, static_cast<double>(limit.rlim_cur));
    }
    return least;
  }();
  return bytes;
}

void expect_full_use(void* block, std::size_t bytes) {
  constexpr std::size_t large_page = std::size_t{1} << 21U;
  if (std::align(large_page, large_page, block, bytes) != nullptr)
    madvise(block, bytes - bytes % large_page, MADV_HUGEPAGE);
}

std::string format_bytes(double bytes) {
  if (bytes < 1e9) return fmt::format("{:.3g} MB", bytes / 1e6);
  return fmt::format("{:.3g} GB", bytes / 1e9);
}

void require_memory(double bytes, const std::string& what) {
  if (bytes <= available_memory()) return;
  throw InputError(fmt::format("{} cannot fit in memory: it needs {}, and there are {}", what, format_bytes(bytes),
                               format_bytes(available_memory())));
}

int available_cores() {
  int cores = omp_get_num_procs();
  double quota = 0;
  double period = 0;
  if (std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period) {
    cores = std::min(cores, static_cast<int>(std::ceil(quota / period)));
  }
  return std::max(cores, 1);
}

int use_threads(int threads) {
  const int before = omp_get_max_threads();
  // Its OpenMP build follows each thread's own number. The process's number would disturb other threads' products.
  if (threads > 1 || openblas_get_parallel() != OPENBLAS_OPENMP) openblas_set_num_threads(threads);
  omp_set_num_threads(threads);
  return before;
}

ThreadSettingsKeeper::ThreadSettingsKeeper() : openmp_threads_(omp_get_max_threads()) {
  const std::scoped_lock lock(kept_blas.mutex);
  if (kept_blas.keepers++ == 0) kept_blas.threads = openblas_get_num_threads();
}

ThreadSettingsKeeper::~ThreadSettingsKeeper() {
  const std::scoped_lock lock(kept_blas.mutex);
  if (--kept_blas.keepers == 0 && openblas_get_num_threads() != kept_blas.threads)
    openblas_set_num_threads(kept_blas.threads);
  omp_set_num_threads(openmp_threads_);
}

}  // namespace srank
