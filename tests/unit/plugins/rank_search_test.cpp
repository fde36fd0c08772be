#include "algorithms/refine/rank_search.hpp"

#include <doctest/doctest.h>

#include <cmath>

#include "algorithms/refine/growth_plan.hpp"
#include "algorithms/refine/sparse_objective.hpp"
#include "algorithms/refine/term_moves.hpp"
#include "api/plugin_names.hpp"
#include "kernel/loader/configuration.hpp"
#include "plain.hpp"
#include "toolkit/fitting/peak_shaving.hpp"

using namespace plain;

namespace {

using srank::plugins::RankSearch;
using srank::plugins::SwapBudget;

/// Powers of orthonormal vectors, with a request for them in HS. The best k terms are the heaviest k.
class Orthogonal {
 public:
  Orthogonal(const Vector& weights, double epsilon)
      : truth{weights, Matrix::Identity(weights.size(), weights.size())},
        tensor_(Tensor::from_powers(4, truth.weights, truth.vectors)),
        request{tensor_, epsilon, *norm_, *sampler_, random_} {}

  const srank::Decomposition truth;

 private:
  srank::Registry registry_ = srank::find_plugins();
  srank::Settings defaults_;
  std::shared_ptr<const srank::Norm> norm_ = srank::Configuration(registry_, defaults_).norm("norm", "hs", "");
  std::shared_ptr<const srank::Sampler> sampler_ =
      srank::Configuration(registry_, defaults_).sampler("sampler", "ascent", "");
  Random random_{1};
  Tensor tensor_;

 public:
  srank::DecomposeRequest request;
};

const Vector five_weights = Eigen::Vector<double, 5>(16, -8, 4, 2, -1);

int swaps_allowed(const SwapBudget& budget, double error) {
  int attempts = 0;
  while (budget.allows_another_swap(attempts, error)) ++attempts;
  return attempts;
}

}  // namespace

TEST_CASE("the search grows to the least rank without a floor, and prunes to it from too many terms") {
  const srank::plugins::RefineSettings settings;
  for (Index rank = 1; rank <= 5; ++rank) {
    const double tail = five_weights.tail(5 - rank).norm();
    Orthogonal problem(five_weights, tail + 0.01);
    for (const srank::Decomposition& start :
         {srank::Decomposition(), problem.truth.extended(Random(2).sphere(5, 6))}) {
      const auto found = RankSearch(problem.request, settings).run(start);
      CHECK(found.passes);
      CHECK(found.terms.rank() == rank);
      CHECK((array_of(5, 4, problem.truth).cells - array_of(5, 4, found.terms).cells).norm() <= tail + 0.01);
    }
  }
}

TEST_CASE("at a rank limit, swaps lead out of a local minimum that no fit can leave") {
  Orthogonal problem(five_weights, 1e-9);
  problem.request.max_rank = 2;
  const srank::Decomposition lightest = problem.truth.subset({3, 4});
  CHECK(near(RankSearch(problem.request, {.effort = 0}).run(lightest).error, five_weights.head(3).norm(), 1e-6));
  const srank::plugins::RefineSettings settings;
  RankSearch search(problem.request, settings);
  const auto best = search.run(lightest);
  CHECK(near(best.error, five_weights.tail(3).norm(), 1e-4));
  CHECK(search.finish(best).stop == srank::Stop::rank_limit);
}

TEST_CASE("the search keeps to the sign and the cap of the weights") {
  Orthogonal problem(five_weights, 10);
  const auto found = RankSearch(problem.request, {.max_weight_sum = 17, .positive = true}).run({});
  CHECK(found.passes);
  CHECK(found.terms.weights.minCoeff() > 0);
  CHECK(found.terms.weight_sum() <= 17);
}

TEST_CASE("the weakest term is the one that the others can replace, not the lightest") {
  Orthogonal problem(five_weights, 1);
  srank::Decomposition terms = problem.truth;
  terms.append(7, Vector::Unit(5, 0));
  const srank::Decomposition fewer = srank::plugins::without_weakest(
      srank::toolkit::HsFitter(problem.request.tensor), terms, 1, problem.request.random);
  CHECK(fewer.rank() == 5);
  CHECK((array_of(5, 4, terms).cells - array_of(5, 4, fewer).cells).norm() < 1e-2);
}

TEST_CASE("a far miss gets fewer swaps than a near one, and effort scales both") {
  const Orthogonal problem(five_weights, 1);
  const srank::toolkit::Fitter fitter(problem.request);
  const auto swaps = [&](Index rank, double error, double effort,
                         SwapBudget::Kind kind = SwapBudget::Kind::by_miss) {
    return swaps_allowed(SwapBudget(problem.request, fitter, rank, 1, effort, kind), error);
  };
  CHECK(swaps(20, 1.001, 1) == 64);
  CHECK(swaps(20, 1.25, 1) == 5);
  CHECK(swaps(20, 1.25, 11) == 53);
  CHECK(swaps(20, 1.25, 1, SwapBudget::Kind::whole) == 64);
  CHECK(swaps(3, 100, 1) >= 12);
  CHECK(swaps(20, 1.001, 0) == 0);
  CHECK(swaps(0, 1.001, 1) == 0);
}

TEST_CASE("growth anneals once, below the rank that a steady fall points to, and never where terms stand out") {
  using srank::plugins::GrowthPlan;
  const Orthogonal problem(Vector::Ones(40), 10);
  const auto annealed_ranks = [&](const auto& square_at) {
    const auto at = [&](Index rank) {
      return srank::toolkit::Candidate{{Vector::Ones(rank), Matrix()},
                                       std::sqrt(std::max(square_at(static_cast<double>(rank)), 0.0))};
    };
    GrowthPlan plan(problem.request, at(0).error, true);
    std::vector<Index> ranks;
    for (Index rank = 0; at(rank).error > problem.request.epsilon;) {
      const GrowthPlan::Round round = plan.next(at(rank));
      REQUIRE(round.added > 0);
      plan.record(at(rank), at(rank + round.added), round.fit);
      rank += round.added;
      if (round.fit == GrowthPlan::Fit::annealed) ranks.push_back(rank);
    }
    return ranks;
  };
  // Both reach epsilon at about 500 terms.
  const auto steady = annealed_ranks([](double rank) { return 600 - rank; });
  REQUIRE(steady.size() == 1);
  CHECK((steady[0] > 400 && steady[0] < 500));
  CHECK(annealed_ranks([](double rank) { return 5e4 / (1 + rank); }).empty());
}

TEST_CASE("the thinning objective's gradient is that of differences, and its error is zero at the true terms") {
  Random random(3);
  for (const int d : {3, 4, 5, 6}) {
    const srank::Decomposition truth{random.normal(5, 1).cwiseAbs(), random.sphere(4, 5)};
    srank::plugins::SparseObjective objective(Tensor::from_powers(d, truth.weights, truth.vectors), 5, true);
    const Vector unit_weights = objective.terms_at(truth.vectors).weights;
    Matrix point =
        truth.vectors * truth.weights.cwiseQuotient(unit_weights).array().pow(1.0 / d).matrix().asDiagonal();
    Matrix gradient;
    CHECK(objective.evaluate(point, gradient).value < 1e-20);
    objective.set_penalty({0.05, 0.5});
    point = random.sphere(4, 5);
    objective.evaluate(point, gradient);
    CHECK(gradient.isApprox(gradient_by_differences(objective, point), 1e-6));
  }
}

TEST_CASE("shaving takes a fit in HS to a tolerance in L_inf that it missed") {
  const srank::Registry registry = srank::find_plugins();
  const srank::Settings defaults;
  const auto sup = srank::Configuration(registry, defaults).norm("norm", "linf", "");
  const auto sampler = srank::Configuration(registry, defaults).sampler("sampler", "ascent", "");
  Random random(3);
  const Tensor f = Tensor::from_powers(3, random.normal(200, 1), random.sphere(10, 200)).prepared();
  const auto in_hs =
      srank::toolkit::HsFitter(f).fit(srank::Decomposition().extended(random.sphere(10, 10)), {}, {});
  srank::DecomposeRequest request{f, 0, *sup, *sampler, random};
  const double before = sup->measure({.tensor = f - in_hs.terms, .random = random}).lower;
  request.epsilon = 0.9 * before;

  const auto shaved = srank::toolkit::fit_by_shaving(request, {in_hs.terms, before}, {}, false);
  CHECK(shaved.passes);
  CHECK(shaved.terms.rank() == in_hs.terms.rank());
  CHECK(sup->measure({.tensor = f - shaved.terms, .random = random}).upper <= request.epsilon);

  // With no tolerance to aim at, it must not overshoot.
  request.epsilon = 0;
  const auto lowest = srank::toolkit::fit_by_shaving(request, {in_hs.terms, before}, {}, true);
  CHECK(sup->measure({.tensor = f - lowest.terms, .random = random}).upper < 0.8 * before);
}
