#include <doctest/doctest.h>

#include "algorithms/subspace-power/power_subspace.hpp"
#include "algorithms/subspace-power/sharpen.hpp"
#include "algorithms/subspace-power/span_equations.hpp"
#include "plain.hpp"

using namespace plain;

TEST_CASE("the span by pivots is that of the powers, for either sign, and only at the exact rank") {
  Random random(1);
  const Matrix vectors = random.sphere(7, 15);
  const Matrix squares = srank::toolkit::scaled_monomials(2, vectors);
  const Matrix basis = srank::toolkit::orthonormalized(squares);
  for (const Vector& weights :
       {Vector(Vector::Ones(15)), Vector(-Vector::Ones(15)), Vector(random.normal(15, 1).cwiseSign())}) {
    const Matrix flattening = squares * weights.asDiagonal() * squares.transpose();
    const auto span = srank::plugins::exact_span(flattening, 15);
    if (!span) {
      FAIL("no span");
      return;
    }
    CHECK(Matrix(span->projector.selfadjointView<Eigen::Lower>()).isApprox(basis * basis.transpose(), 1e-9));
    const Matrix images = flattening * span->duals(squares);
    CHECK((images.isApprox(squares, 1e-9) || images.isApprox(-squares, 1e-9)));
    CHECK_FALSE(srank::plugins::exact_span(flattening, 14));
    CHECK_FALSE(srank::plugins::exact_span(flattening + 1e-4 * Matrix::Identity(28, 28), 15));
  }
}

TEST_CASE("sharpening finds the vectors to more digits than values can tell") {
  Random random(2);
  for (const int d : {4, 5, 6}) {
    const Matrix vectors = random.sphere(7, 15);
    const Tensor f = Tensor::from_powers(d, Vector::Ones(15), vectors);
    const auto svd = srank::plugins::flattening_svd(f.flattening((d + 1) / 2));
    const srank::plugins::PowerSubspace subspace(f, srank::plugins::leading_span(svd, 15));
    const Matrix starts = (vectors + 0.003 * random.normal(7, 15)).colwise().normalized();
    CHECK(srank::plugins::sharpened(subspace.closeness(), starts, 1e-13).points.isApprox(vectors, 1e-9));
  }
}

TEST_CASE("Newton's method finds the vectors of a span, and leaves a point with no root near") {
  Random random(3);
  for (const auto& [n, k, rank] : {std::tuple{7, 2, 15}, {7, 3, 60}, {2, 6, 3}, {20, 2, 150}}) {
    const Matrix vectors = random.sphere(n, rank);
    const auto span_of = [](const Matrix& columns) {
      return srank::plugins::leading_span(srank::toolkit::thin_svd(columns), columns.cols());
    };
    const Matrix powers = srank::toolkit::scaled_monomials(k, vectors);
    const Matrix starts = (vectors + 0.003 * random.sphere(n, rank)).colwise().normalized();
    const srank::plugins::SpanEquations equations(n, k, span_of(powers), random);
    CHECK(equations.nearest_roots(starts, 1e-13).isApprox(vectors, 1e-11));
    const srank::plugins::SpanEquations rootless(n, k, span_of(random.normal(powers.rows(), rank)), random);
    CHECK(rootless.nearest_roots(starts, 1e-13) == starts);
  }
}
