// Each bound on |g|_inf by itself: it never lies below a maximum that is known, and is as tight as its theory
// says.
#include "norms/linf/sup_bounds.hpp"

#include <doctest/doctest.h>

#include <cmath>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/sphere.hpp>

#include "norms/linf/semidefinite.hpp"
#include "plain.hpp"

using namespace plain;

namespace {

struct KnownMaximum {
  Tensor tensor;
  double maximum;
};

/// Powers of orthonormal vectors peak at the heaviest weight.
KnownMaximum orthogonal_powers(int n, int d, Random& random) {
  const Vector weights = random.normal(n, 1);
  return {Tensor::from_powers(d, weights, srank::toolkit::orthonormalized(random.normal(n, n))),
          weights.cwiseAbs().maxCoeff()};
}

/// Those, and turned monomials: x^a y^b z^c peaks where x^2 = a / d, and so on.
std::vector<KnownMaximum> known_maxima() {
  Random random(1);
  std::vector<KnownMaximum> known;
  for (const int d : {3, 4, 5, 6}) known.push_back(orthogonal_powers(3, d, random));
  const auto add_monomial = [&](std::vector<int> tuple, double orderings, double maximum) {
    const Tensor monomial = Tensor::from_sparse(3, Eigen::VectorXi::Map(tuple.data(), std::ssize(tuple)),
                                                Vector::Constant(1, -1 / orderings));
    known.push_back({monomial.substituted(srank::toolkit::orthonormalized(random.normal(3, 3))), maximum});
  };
  add_monomial({0, 1, 2}, 6, std::pow(3, -1.5));
  add_monomial({0, 0, 1, 1}, 6, 0.25);
  add_monomial({0, 0, 1, 2}, 12, 0.125);
  return known;
}

void check_between(double bound, double maximum, double factor) {
  CHECK(bound >= maximum * (1 - 1e-14));
  CHECK(bound <= maximum * factor);
}

}  // namespace

TEST_CASE("the second moment bounds a sum of powers, and is exact for orthogonal ones") {
  Random random(2);
  for (const int d : {2, 3, 8}) {
    const auto [tensor, maximum] = orthogonal_powers(5, d, random);
    check_between(srank::plugins::second_moment_bound(tensor), maximum, 1 + 1e-11);
    // At v, twice the same power is 2: a bound by the heaviest weight would miss it.
    const Matrix twice = random.sphere(5, 1).replicate(1, 2);
    check_between(srank::plugins::second_moment_bound(Tensor::from_powers(d, Vector::Ones(2), twice)), 2,
                  1 + 1e-11);
  }
  CHECK(std::isinf(srank::plugins::second_moment_bound(known_maxima().back().tensor)));
}

TEST_CASE("the flattening bounds every tensor, and is exact for orthogonal powers and for the radial form") {
  for (const auto& [tensor, maximum] : known_maxima()) {
    check_between(srank::toolkit::flattening_bound(tensor), maximum, tensor.is_sum_of_powers() ? 1 + 1e-10 : 2.5);
  }
  const Tensor packed_radial = Tensor::from_entries(6, 4, Tensor::from_radial(6, 4, -3).entries());
  check_between(srank::toolkit::flattening_bound(packed_radial), 3, 1 + 1e-10);
}

TEST_CASE("Barvinok's bound lies within its factor of the maximum, and tightens with effort") {
  for (const auto& [tensor, maximum] : known_maxima()) {
    const double quick = srank::plugins::barvinok_bound(tensor, 1e-12);
    check_between(quick, maximum, std::sqrt((tensor.d() + 1) * (tensor.d() + 2) / 2.0));  // from L_2
    check_between(srank::plugins::barvinok_bound(tensor, 0.02), maximum, std::min(1.15, quick / maximum));
  }
}

TEST_CASE("the net closes in on the maximum from a poor point, and says when it cannot start") {
  const auto within_a_millionth = [](double value) { return value * (1 + 1e-6); };
  const auto never = [] { return false; };
  for (const auto& [tensor, maximum] : known_maxima()) {
    srank::toolkit::Peaks best{Vector::Unit(3, 0), tensor.values(Vector::Unit(3, 0))};
    check_between(srank::plugins::net_bound(tensor, best, within_a_millionth, 1, never), maximum, 1 + 2e-6);
    CHECK(near(std::abs(best.values[0]), maximum, 2e-6));
    CHECK(std::isinf(srank::plugins::net_bound(tensor, best, within_a_millionth, 1e-9, never)));
    CHECK(std::isinf(srank::plugins::net_bound(tensor, best, within_a_millionth, 1, [] { return true; })));
  }
}

// Hilbert: a quartic in three variables that is never negative is a sum of squares.
TEST_CASE("sums of squares bound every tensor at both levels, and are exact for quartics in three variables") {
  Random random(3);
  for (const auto& [tensor, maximum] : known_maxima()) {
    const srank::toolkit::Peaks poor{Vector::Unit(3, 0), tensor.values(Vector::Unit(3, 0))};
    const auto within_a_millionth = [](double value) { return value * (1 + 1e-6); };
    for (const int level : {0, 1}) {
      const auto found =
          srank::plugins::sos_bound(tensor, poor, {within_a_millionth, 1e10, 0.03, level}, 1, random);
      const double exact = srank::plugins::has_semidefinite_solver ? 1 + 2e-6 : 1.002;
      check_between(found.upper, maximum, tensor.d() == 4 ? exact : 1.2);
      CHECK(near(std::abs(found.best.values[0]), maximum, 1e-8));
    }
    CHECK(std::isinf(srank::plugins::sos_bound(tensor, poor, {within_a_millionth, 10}, 1, random).upper));
  }
}

TEST_CASE("a list is bounded by its monomials, which is exact for one of them") {
  const Tensor list = Tensor::from_sparse(3, Eigen::Vector4i(0, 0, 1, 2), Vector::Constant(1, -1.0 / 12));
  check_between(srank::plugins::monomial_bound(list), 0.125, 1 + 1e-7);
  check_between(srank::plugins::monomial_bound(list - Tensor::from_radial(3, 4, 1)), 1.125, 2.2);
  CHECK(std::isinf(srank::plugins::monomial_bound(known_maxima()[0].tensor)));
}
