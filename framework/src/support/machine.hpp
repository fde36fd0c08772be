// What this process may use of the machine.
#pragma once

#include <srank/core.hpp>
#include <string>

namespace srank {

/// Bytes: the least of physical memory, what is allotted, and the address-space limit.
SRANK_API double available_memory();

/// Throws InputError, naming `what`, if that many bytes cannot be had.
SRANK_API void require_memory(double bytes, const std::string& what);

/// Asks for large pages for a block that is about to be filled. Page faults can cost more than parsing.
SRANK_API void expect_full_use(void* block, std::size_t bytes);

SRANK_API std::string format_bytes(double bytes);

/// The cores that affinity and the allotment allow.
SRANK_API int available_cores();

/// OMP_PROC_BIND ties a process to OpenMP's first place, and its children inherit that. This allows all places.
SRANK_API void leave_openmp_place();

/// Sets the threads of OpenMP and OpenBLAS, and returns the number before.
/// Throws InputError if the address space has no room for them.
SRANK_API int use_threads(int threads);

/// Gives a calling program its own numbers of threads back when it ends. OpenMP has one for each thread.
/// OpenBLAS has one for the process, which comes back when the last of these ends.
class SRANK_API ThreadSettingsKeeper {
 public:
  ThreadSettingsKeeper();
  ThreadSettingsKeeper(const ThreadSettingsKeeper&) = delete;
  ThreadSettingsKeeper& operator=(const ThreadSettingsKeeper&) = delete;
  ~ThreadSettingsKeeper();

 private:
  int openmp_threads_;
};

}  // namespace srank
