// Ends long computations when time is up.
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
  /// That of a run's deadline may be asked from any thread, and is worth a process for work that cannot be
  /// stopped.
  explicit Cutoff(std::function<bool()> is_due, bool is_deadline = false);
  Cutoff(const Cutoff&) = delete;
  Cutoff& operator=(const Cutoff&) = delete;
  ~Cutoff();

  /// Whether a cutoff of this thread is due.
  static bool is_reached();
  /// Throws OutOfTime if so. No exception may leave an OpenMP region, so a cutoff from outside one does not count
  /// there.
  static void poll();
  /// Whether anything can cut this thread off.
  static bool is_set();
  /// The innermost cutoff of a deadline that can cut this thread off, or null. Null inside an OpenMP region.
  static const Cutoff* deadline();

  bool is_due() const { return is_due_(); }

 private:
  std::function<bool()> is_due_;
  const Cutoff* outer_;
  const Cutoff* deadline_;
  /// How many OpenMP regions it lies in.
  int level_;
};

/// What `work` returns, or nothing if `is_due` cut it off. An outer cutoff passes on.
template <class Work>
auto unless_cut_off(const std::function<bool()>& is_due, const Work& work, bool is_deadline = false)
    -> std::optional<decltype(work())> {
  try {
    const Cutoff cutoff(is_due, is_deadline);
    return work();
  } catch (const OutOfTime&) {
    Cutoff::poll();
    return std::nullopt;
  }
}

/// As toolkit::compute_apart.
SRANK_API std::vector<Matrix> compute_apart(double multiply_adds,
                                            const std::function<std::vector<Matrix>()>& work);

}  // namespace srank::detail
