#pragma once

#include <omp.h>

#include <atomic>
#include <exception>
#include <srank/core.hpp>
#include <vector>

namespace srank {

inline Index free_threads() { return omp_in_parallel() == 0 ? omp_get_max_threads() : 1; }

/// Calls `work(i)` for each i below `count`, on all threads if that `pays`, and passes on an exception.
/// A thread does its own stretch first, so that loops over one array find it in the same core's cache. Then it
/// helps the others, since cores that other programs use too run at unequal speeds.
template <class Work>
void share_out(Index count, const Work& work, bool pays = true) {
  const Index threads = pays ? free_threads() : 1;
  if (threads == 1) {
    for (Index i = 0; i < count; ++i) work(i);
    return;
  }
  struct alignas(64) Stretch {
    std::atomic<Index> done;
  };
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
