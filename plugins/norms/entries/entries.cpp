#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <mutex>
#include <srank/plugin.hpp>
#include <srank/toolkit/proofs.hpp>

#include "block_floor.hpp"
#include "entry_list.hpp"

namespace srank::plugins {

/// The r-th root of the sum of w |g|^r over all n^d entries.
class Entries final : public Norm {
 public:
  explicit Entries(Setup& setup)
      : r_(setup.real("r", 2, {1}, "The exponent; inf gives the largest entry that counts")) {
    const auto weights = setup.array("weights", "A symmetric array of weights, with 0 for a missing entry");
    const std::string keep =
        setup.choice("keep", {"all", "distinct", "listed"},
                     "The entries that count: all, those in which no index repeats, or those of a sparse input");
    const auto input = setup.input();
    given_.is_distinct = keep == "distinct";
    if (input) given_.known = input->known;
    if (keep == "listed") {
      if (input && input->tensor) given_.listed = input->tensor->listed_entries().indices;
      if (!given_.listed || given_.listed->cols() == 0) {
        setup.refuse("keep",
                     "is listed, but the input is no sparse list; for an array with NaN give --missing ignore");
      }
    }
    try {
      if (weights) given_.weights = weights->tensor();
      if (input && !is_hs()) facts(input->n, input->d);
    } catch (const std::runtime_error& error) {
      setup.refuse(weights ? "weights" : "keep", std::string("cannot be used: ") + error.what());
    }
  }

  Measurement measure(const NormRequest& request) const override {
    const Tensor& g = request.tensor;
    if (!is_hs()) return toolkit::measure_by(*facts(g.n(), g.d()).formula, request);
    Measurement found = Measurement::up_to_rounding(g.hs_bounds(), "closed-form");
    if (request.want_gradient && found.value > 0) found.gradient = g * (1 / found.value);
    return found;
  }

  NormFacts facts(int n, int d) const override {
    if (is_hs()) return {.type2 = 1, .hs_lower = 1, .hs_upper = 1};
    const std::scoped_lock lock(mutex_);
    auto known = facts_.find({n, d});
    if (known == facts_.end()) known = facts_.emplace(std::pair(n, d), new_facts(n, d)).first;
    return known->second;
  }

  RankFloor rank_floor(const FloorRequest& request) const override {
    const NormFacts own = facts(request.tensor.n(), request.tensor.d());
    return own.seminorm ? block_floor(request, *own.formula) : toolkit::hs_floor(request, own.hs_lower);
  }

 private:
  bool is_hs() const { return r_ == 2 && given_.is_uniform(); }

  // With every weight above 0, the least of them ties this to the plain r-norm. That is at least HS up to r = 2,
  // and from there on (n^d)^(1/r - 1/2) times HS.
  NormFacts new_facts(int n, int d) const {
    if (const auto& weights = given_.weights; weights && (weights->n() != n || weights->d() != d)) {
      throw Declined(fmt::format("the weights have the shape {}, but the tensor has {}",
                                 fmt::join(std::vector(weights->d(), weights->n()), "×"),
                                 fmt::join(std::vector(d, n), "×")));
    }
    if (given_.is_distinct && n < d)
      throw Declined(fmt::format(
          "with n = {} below d = {}, no entry has distinct indices, so nothing is known of the tensor", n, d));
    const auto formula = std::make_shared<const NormFormula>(weighted_entries(given_, n, d, r_));
    NormFacts found = toolkit::facts_of(formula, d);
    found.seminorm = static_cast<double>(formula->weights.size()) < Monomials::count(n, d);
    if (found.seminorm) return found;
    double least = infinity;
    for (Index j = 0; j < formula->weights.size(); ++j) least = std::min(least, cell_weight(*formula, j));
    found.hs_lower = std::pow(least, 1 / r_) * std::pow(n, d * std::min(0.0, 1 / r_ - 0.5));
    return found;
  }

  double r_;
  EntryWeights given_;
  /// By shape. A run has one, but the plugin may be asked about others.
  mutable std::mutex mutex_;
  mutable std::map<std::pair<int, int>, NormFacts> facts_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Entries, "entries", "Weighted r-norm of the entries, which may be missing");
