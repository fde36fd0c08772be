#include <doctest/doctest.h>

#include <cmath>

#include "plain.hpp"
#include "toolkit/fitting/hs_objective.hpp"
#include "toolkit/fitting/joint_objective.hpp"

using namespace plain;

TEST_CASE("the HS fit's error is the array's, and its gradient is that of differences") {
  Random random(1);
  const std::vector<srank::toolkit::WeightRules> all_rules{
      {}, {.ridge = 0.1}, {.penalty = 0.02}, {.cap = 0.3}, {.positive = true}};
  for (const int d : {2, 3, 4, 7}) {
    for (int storage = 0; storage < storage_count; ++storage) {
      const Pair f = random_pair(4, d, storage, random);
      const srank::toolkit::FitTarget target(f.tensor, Vector::Ones(1));
      for (const auto& rules : all_rules) {
        srank::toolkit::HsObjective objective(target, rules, Vector::Zero(3));
        Matrix vectors = random.sphere(4, 3);
        Matrix gradient;
        const double error = objective.evaluate(vectors, gradient).error;
        CHECK(near(error, (f.array.cells - array_of(4, d, {objective.weights(), vectors}).cells).squaredNorm(),
                   1e-9));
        CHECK((gradient - gradient_by_differences(objective, vectors)).norm() < 1e-6 * target.square());
      }
    }
  }
}

TEST_CASE("a fit in L_2 has the error of the expanded form, whether the weights are solved for or move") {
  Random random(5);
  const srank::toolkit::WeightRules rules{.ridge = 0.1};
  for (const int d : {2, 3, 4, 5}) {
    const double unit = std::pow(array_of(3, d, {Vector::Ones(1), random.sphere(3, 1)}).lr_norm(2), 2);
    for (int storage = 0; storage < storage_count; ++storage) {
      const Pair f = random_pair(3, d, storage, random);
      const srank::toolkit::FitTarget target(f.tensor, srank::toolkit::l2_shares(d));
      const auto check = [&](srank::toolkit::Objective& objective, Matrix point, const auto& terms_at) {
        Matrix gradient;
        const double error = objective.evaluate(point, gradient).error;
        const Array residual{3, d, f.array.cells - array_of(3, d, terms_at(point)).cells};
        CHECK(near(unit * error, std::pow(residual.lr_norm(2), 2), 1e-9));
        CHECK((gradient - gradient_by_differences(objective, point)).norm() < 1e-6 * target.square());
      };
      srank::toolkit::HsObjective solved(target, rules, Vector::Zero(2));
      check(solved, random.sphere(3, 2), [&](const Matrix& point) {
        return srank::Decomposition{solved.weights(), point};
      });
      srank::toolkit::JointObjective joint(target, rules.ridge, random.sphere(3, 2));
      check(joint, joint.point() + 0.1 * random.normal(4, 2), [&](const Matrix&) { return joint.terms(); });
    }
  }
}

TEST_CASE("a fit finds the true terms on both sides of the rank at which its method changes") {
  Random random(6);
  for (const Index rank : {199, 200}) {
    const Vector weights = random.normal(rank, 1).cwiseSign() + 0.1 * random.normal(rank, 1);
    const Matrix vectors = random.sphere(24, rank);
    const Tensor f = Tensor::from_powers(4, weights, vectors);
    const auto start = srank::Decomposition().extended(vectors + 0.01 * random.normal(24, rank));
    for (const auto& fitter : {srank::toolkit::HsFitter(f), srank::toolkit::HsFitter::in_l2(f)}) {
      const srank::Decomposition found = fitter.fit(start, {}, {.goal = 1e-12}).terms;
      CHECK(found.weights.isApprox(weights, 1e-5));
      CHECK(found.vectors.isApprox(vectors, 1e-5));
    }
  }
}

TEST_CASE("a fit from near the true terms finds them, with either kind of step") {
  Random random(3);
  for (const auto steps : {srank::toolkit::Steps::cheap, srank::toolkit::Steps::gauss_newton}) {
    const srank::Decomposition truth{Eigen::Vector4d(2, -1, 1.5, -0.7), random.sphere(5, 4)};
    const srank::toolkit::HsFitter fitter(Tensor::from_powers(4, truth.weights, truth.vectors));
    const srank::Decomposition start{1.1 * truth.weights,
                                     (truth.vectors + 0.03 * random.normal(5, 4)).colwise().normalized()};
    const srank::Decomposition found = fitter.fit(start, {}, {.goal = 1e-22}, steps).terms;
    CHECK(found.weights.isApprox(truth.weights, 1e-7));
    CHECK(found.vectors.isApprox(truth.vectors, 1e-7));
  }
}

TEST_CASE("least-squares weights on orthogonal vectors are the tensor's values there") {
  Random random(4);
  const Pair f = random_pair(4, 5, mixed, random);
  const Matrix vectors = srank::toolkit::orthonormalized(random.normal(4, 3));
  const Vector weights = srank::toolkit::best_weights(f.tensor, srank::Decomposition().extended(vectors));
  for (Index i = 0; i < 3; ++i) CHECK(near(weights[i], f.array.value(vectors.col(i)), 1e-10));
}
