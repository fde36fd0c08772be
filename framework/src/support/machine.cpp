#include "support/machine.hpp"

#include <cblas.h>
#include <fmt/format.h>
#include <omp.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <mutex>
#include <vector>

#include "support/allotment.hpp"
#include "support/blas_buffers.hpp"

namespace srank {
namespace {

struct KeptBlasThreads {
  std::mutex mutex;
  int keepers = 0;
  int threads = 1;
} kept_blas;

const Allotment& allotment() {
  static const Allotment least = [] {
    const Allotment group = control_group_allotment();
    const Allotment job = slurm_allotment();
    return Allotment{std::min(group.memory, job.memory), std::min(group.cores, job.cores)};
  }();
  return least;
}

}  // namespace

double available_memory() {
  static const double bytes = [] {
    double least = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    least = std::min(least, allotment().memory);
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
  return static_cast<int>(std::clamp<double>(std::ceil(allotment().cores), 1, omp_get_num_procs()));
}

void leave_openmp_place() {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> numbers(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, numbers.data());
    for (const int number : numbers) CPU_SET(number, &cores);
  }
  if (CPU_COUNT(&cores) > 0) sched_setaffinity(0, sizeof cores, &cores);
}

int use_threads(int threads) {
  reserve_blas_buffers(threads);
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
