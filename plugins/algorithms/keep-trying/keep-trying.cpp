#include <srank/plugin.hpp>
#include <srank/toolkit/work.hpp>

#include "long_search.hpp"

namespace srank::plugins {

/// Calls an algorithm again and again, from varied starts and at varied ranks. With `auto` or `refine` it also
/// calls `orbits`.
class KeepTrying final : public Decomposer {
 public:
  explicit KeepTrying(Setup& setup)
      : attempts_(setup.integer("attempts", 20, {0}, "How many attempts to make; 0 to go on until time ends")),
        workers_(setup.integer("workers", 1, {1, 1024}, "How many run side by side, within the run's threads")) {
    const std::string name =
        setup.text("of", "auto", "The algorithm that makes them; its parameters count as these");
    algorithm_ = setup.decomposer("", name, "");
    if (name != "auto" && name != "refine") return;
    setup.fix("groups", std::to_string(setup.integer("groups", groups_per_attempt, {1},
                                                     "How many groups an attempt by orbits tries")));
    orbits_ = setup.decomposer("", "orbits", "");
  }

  DecomposeResult decompose(const DecomposeRequest& request) const override {
    LongSearch search(request, *algorithm_, orbits_.get(), attempts_);
    search.begin(request.random);
    std::vector<Random> streams;
    streams.reserve(workers_);
    for (Index i = 0; i < workers_; ++i) streams.push_back(request.random.fork());
    // Nothing else cuts a thread off when time ends.
    const auto work = [&](Index i) { toolkit::completes(request.interrupted, [&] { search.work(streams[i]); }); };
    toolkit::parallel_for(workers_, work, workers_ > 1);
    return search.result();
  }

 private:
  /// Enough to pay for reading the tensor's symmetries.
  static constexpr Index groups_per_attempt = 8;

  Index attempts_;
  Index workers_;
  std::shared_ptr<const Decomposer> algorithm_;
  std::shared_ptr<const Decomposer> orbits_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::KeepTrying, "keep-trying",
             "Many attempts from varied starts, of which the best stands; the search of --keep-trying");
