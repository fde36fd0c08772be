#pragma once

#include <omp.h>

#include <atomic>
#include <exception>
#include <srank/core.hpp>
#include <vector>

namespace srank {

/// Calls `work(i)` for each i below `count`, on all threads, and passes on an exception.
/// A thread does its own stretch first, so that loops over one array find it in the same core's cache. Then it
/// helps the others, since cores that other programs use too run at unequal speeds.
template <class Work>
void share_out(Index count, const Work& work) {
  struct alignas(64) Stretch {
    std::atomic<Index> done;
  };
  const Index threads = omp_get_max_threads();
  std::vector<Stretch> stretches(threads);
  std::exception_ptr failure;
#pragma omp parallel
  for (Index turn = 0; turn < threads; ++turn) {
    const Index owner = (omp_get_thread_num() + turn) % threads;
    const Index first = count * owner / threads;
    const Index end = count * (owner + 1) / threads;
    try {
      for (Index i = 0; (i = first + stretches[owner].done++) < end;) work(i);
    } catch (...) {
#pragma omp critical
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace srank
