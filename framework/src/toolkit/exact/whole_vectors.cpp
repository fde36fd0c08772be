// A fit that is unique has only to be rounded. In a family of fits, one free entry after another is pinned at a
// simple number, until none is free. Whether that ends on rational terms depends on the order, so several are
// tried.
#include "toolkit/exact/whole_vectors.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "toolkit/exact/family.hpp"
#include "toolkit/exact/pinned_fit.hpp"
#include "toolkit/exact/rounding.hpp"

namespace srank::toolkit {
namespace {

/// A step factorises a matrix with one row for each entry of the vectors.
constexpr Index max_polished_unknowns = 3000;
constexpr Index max_pinned_unknowns = 1000;
constexpr int polishing_steps = 100;
/// The multiply-adds for all pins, some seconds' worth; and what a step costs beside its factorisation.
constexpr double pinning_work = 1e11;
constexpr double work_of_any_step = 2e6;
/// Where rotations make the family, only about one order in twelve succeeds.
constexpr int most_orders = 120;
/// Vectors with long numbers wait this many orders for plainer ones, or until that work is spent.
constexpr int orders_to_wait = 40;
/// The largest spreads of the random delays, in the units of a reluctance.
constexpr double term_disorder = 3;
constexpr double entry_disorder = 0.3;
/// Vectors with no larger entry are as plain as a reader could wish.
constexpr double plain_height = 4;

struct SimpleNumber {
  double size;
  /// Added to the distance from it. Zeros go first: they make terms short, and no scaling undoes them.
  double reluctance;
};
constexpr std::array<SimpleNumber, 8> simple_numbers{
    {{0, 0}, {1, 0.5}, {1.0 / 2, 2}, {2, 2}, {1.0 / 3, 3}, {2.0 / 3, 3}, {1.0 / 4, 4}, {3.0 / 4, 4}}};

class Pinning {
 public:
  /// With `disorder` 0, the nearest simple number goes first.
  Pinning(PinnedFit fit, double disorder, Random& random)
      : fit_(std::move(fit)),
        term_delays_(disorder * term_disorder * random.normal(fit_.terms().rank(), 1)),
        entry_delays_(disorder * entry_disorder *
                      random.normal(fit_.terms().vectors.rows(), fit_.terms().rank())) {}

  const Decomposition& terms() const { return fit_.terms(); }

  void pin_all(const std::function<bool()>& is_over) {
    while (pin_another(is_over)) {
    }
  }

 private:
  bool pin_another(const std::function<bool()>& is_over) {
    for (const Choice& choice : choices()) {
      if (is_over()) break;
      tried_.insert({choice.entry.variable, choice.entry.term, choice.value});
      if (fit_.pin(choice.entry, choice.value)) return true;
    }
    return false;
  }

  struct Choice {
    PinnedFit::Entry entry;
    double value;
    double cost;
  };

  /// Those not yet tried, the most promising first.
  std::vector<Choice> choices() const {
    std::vector<Choice> all;
    for (const PinnedFit::Entry entry : fit_.free_entries()) {
      const double ratio = fit_.ratio(entry);
      const double delay = term_delays_[entry.term] + entry_delays_(entry.variable, entry.term);
      for (const auto& [size, reluctance] : simple_numbers) {
        const double value = std::copysign(size, ratio);
        if (!tried_.contains({entry.variable, entry.term, value}))
          all.push_back({entry, value, std::abs(ratio - value) + reluctance + delay});
      }
    }
    std::sort(all.begin(), all.end(), [](const Choice& a, const Choice& b) { return a.cost < b.cost; });
    return all;
  }

  PinnedFit fit_;
  /// Large ones for the terms finish one vector before the next. Where a group of linear maps makes the family,
  /// that puts linear conditions on its element, whose solution is rational.
  Vector term_delays_;
  Matrix entry_delays_;
  std::set<std::tuple<Index, Index, double>> tried_;
};

/// Offers plain vectors at once. Those with long numbers wait, since their family may hold plainer ones.
class Offers {
 public:
  explicit Offers(const WholeVectorRequest& request) : request_(request) {}

  bool is_taken(const Decomposition& terms) {
    auto vectors = rounded_vectors(request_.tensor, terms);
    if (!vectors) return false;
    const double height = vectors->lpNorm<Eigen::Infinity>();
    if (height <= plain_height) return request_.takes(*vectors);
    waiting_.emplace(height, std::move(*vectors));
    return false;
  }

  /// Most are irrational vectors that rounding took for fractions, so a refusal says nothing of the family.
  bool offer_waiting() {
    return std::ranges::any_of(std::exchange(waiting_, {}),
                               [&](const auto& waiting) { return request_.takes(waiting.second); });
  }

 private:
  const WholeVectorRequest& request_;
  /// By their largest entry.
  std::multimap<double, Matrix> waiting_;
};

bool search_family(const WholeVectorRequest& request, const Decomposition& terms, Offers& offers) {
  const double step_work = work_of_any_step + std::pow(static_cast<double>(terms.vectors.size()), 3) / 3;
  double work = 0;
  const auto is_over = [&] {
    work += step_work;
    return (work > pinning_work && !request.is_patient) || request.interrupted();
  };
  if (free_motions(terms, request.tensor.d()).cols() == 0) return false;
  for (int order = 0; (order < most_orders || request.is_patient) && !is_over(); ++order) {
    // Where rotations make the family, pins put quadratic conditions on them. Those have rational solutions only
    // near a member with many zeros.
    const bool seeks_zeros = order % 2 == 1;
    Decomposition start = seeks_zeros ? sparse_relative(request.tensor, terms, request.random, is_over) : terms;
    const double disorder = order == 0 || seeks_zeros ? 0 : request.random.uniform();
    Pinning pinning({request.tensor, std::move(start), is_over}, disorder, request.random);
    pinning.pin_all(is_over);
    if (offers.is_taken(pinning.terms())) return true;
    if ((order >= orders_to_wait || work > pinning_work) && offers.offer_waiting()) return true;
  }
  return false;
}

bool search_near_fit(const WholeVectorRequest& request, Offers& offers) {
  const Tensor& f = request.tensor;
  if (f.d() == 1 || request.fit.vectors.size() > max_polished_unknowns) return false;
  const auto polished = fitted_exactly(f, request.fit, polishing_steps, request.interrupted);
  if (!polished) return false;
  return offers.is_taken(*polished) ||
         (polished->vectors.size() <= max_pinned_unknowns && search_family(request, *polished, offers));
}

}  // namespace

void offer_whole_vectors(const WholeVectorRequest& request) {
  Offers offers(request);
  if (!offers.is_taken(request.fit) && !search_near_fit(request, offers)) offers.offer_waiting();
}

}  // namespace srank::toolkit
