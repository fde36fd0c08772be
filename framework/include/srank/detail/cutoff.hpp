// Ends long computations when time is up. Like all of srank/detail, it is no part of the public interface.
#pragma once

#include <functional>
#include <optional>
#include <srank/core.hpp>
#include <vector>

namespace srank::detail {

/// Leaves a computation that has no result to give halfway. It is no std::exception, so that it passes a plugin's
/// own handlers.
struct SRANK_API OutOfTime {};

/// While it lives, long operations of this thread throw OutOfTime once `is_due` is true. Cutoffs nest.
class SRANK_API Cutoff {
 public:
  explicit Cutoff(std::function<bool()> is_due);
  Cutoff(const Cutoff&) = delete;
  Cutoff& operator=(const Cutoff&) = delete;
  ~Cutoff();

  /// Whether a cutoff of this thread is due.
  static bool is_reached();
  /// Throws OutOfTime if so. Does nothing inside an OpenMP region, which no exception may leave.
  static void poll();
  /// Whether anything can cut this thread off.
  static bool is_set();

 private:
  std::function<bool()> is_due_;
  const Cutoff* outer_;
};

/// What `work` returns, or nothing if `is_due` cut it off. An outer cutoff passes on.
template <class Work>
auto unless_cut_off(const std::function<bool()>& is_due, const Work& work) -> std::optional<decltype(work())> {
  try {
    const Cutoff cutoff(is_due);
    return work();
  } catch (const OutOfTime&) {
    Cutoff::poll();
    return std::nullopt;
  }
}

/// Calls code that never polls, such as LAPACK or CSDP. If it takes more than a moment, by its count of
/// `multiply_adds`, it runs in a child process, which a cutoff kills. So it must tell all by its result.
SRANK_API std::vector<Matrix> compute_apart(double multiply_adds,
                                            const std::function<std::vector<Matrix>()>& work);

}  // namespace srank::detail
