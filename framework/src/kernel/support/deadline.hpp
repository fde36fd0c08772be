// The one clock of a run. It shares the time among the run's phases, and cuts off one that overruns.
#pragma once

#include <array>
#include <atomic>
#include <chrono>

#include "kernel/support/cutoff.hpp"

namespace srank {

using Interrupted = std::function<bool()>;

class SRANK_API Deadline {
 public:
  enum class Phase {
    packing,
    sizing,  ///< the norm for a relative tolerance
    floor,
    search,
    long_search,  ///< whose fits are checked as it goes
    check,        ///< and all else after the search
    measuring,    ///< the whole of a norm or a maximum
  };

  /// The clock starts now. `time_limit` is the user's, `timeout` a sweep's, and `signalled` may be empty.
  explicit Deadline(double time_limit = infinity, double timeout = infinity, Interrupted signalled = {});

  /// Calls `work` with a function that tells it to return what it has. Returns nothing if it went on regardless,
  /// and had to be cut off.
  template <class Work>
  auto run(Phase phase, const Work& work) -> std::optional<std::invoke_result_t<Work, const Interrupted&>> {
    if (!can_end()) return work([] { return false; });
    begin(phase);
    return detail::unless_cut_off([&] { return has_passed(limits_of(phase).hard); },
                                  [&] { return work([&] { return is_over(phase); }); }, true);
  }

  /// From now on the search ends early enough to leave the check these seconds, or at once if it cannot.
  void reserve_for_check(double seconds);

  /// The long search ends early enough to leave this share of the time to other work.
  void reserve_share(double share) { reserved_share_ = share; }

  /// Whether that phase would be asked to return.
  bool is_over(Phase phase) { return has_passed(limits_of(phase).soft); }

  /// Whether the usual search should end, so that a long one can try other methods, which may be quicker.
  bool is_long_search_due() const;

  /// Whether any phase was told to end, so that the result depends on the machine's load.
  bool has_cut_short() const { return has_cut_short_; }

  /// How long after its timeout a run may still be checking its result.
  static constexpr double overtime = 1;

 private:
  using Clock = std::chrono::steady_clock;

  /// In seconds from the start: when a phase is asked to return, and when it is cut off.
  struct PhaseLimits {
    double soft;
    double hard;
  };

  bool can_end() const { return signalled_ || time_limit_ < infinity || timeout_ < infinity; }
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void begin(Phase phase);
  PhaseLimits limits_of(Phase phase);
  bool has_passed(double moment);

  Clock::time_point start_ = Clock::now();
  double time_limit_;
  double timeout_;
  Interrupted signalled_;
  double reserved_share_ = 0;
  /// When each phase first began.
  std::array<std::optional<double>, 7> beginnings_{};
  // A plugin may ask from several threads.
  std::atomic<double> signal_time_ = infinity;
  std::atomic<double> latest_search_end_ = infinity;
  std::atomic<bool> has_cut_short_ = false;
};

}  // namespace srank
