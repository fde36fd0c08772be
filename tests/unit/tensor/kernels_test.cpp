#include <doctest/doctest.h>
#include <hwy/targets.h>

#include <cmath>
#include <set>

#include "plain.hpp"
#include "tensor/machine.hpp"

using namespace plain;

namespace {

/// Runs the test once for each set of vector instructions that this machine has.
void on_every_path(const std::function<void()>& test) {
  std::set<std::string> seen;
  for (std::int64_t rest = hwy::SupportedTargets(); rest != 0; rest &= rest - 1) {
    hwy::SetSupportedTargetsForTest(rest);
    if (seen.insert(srank::vector_instructions()).second) test();
  }
  hwy::SetSupportedTargetsForTest(0);
#ifdef __x86_64__
  CHECK(seen.size() >=
        1U + (__builtin_cpu_supports("avx2") ? 1 : 0) + (__builtin_cpu_supports("avx512dq") ? 1 : 0));
#endif
}

void check_against_array(const Pair& f, const Matrix& points) {
  const Vector values = f.tensor.values(points);
  const srank::Evaluation both = f.tensor.evaluate(points);
  const double allowed = 1e-13 * f.tensor.magnitude();
  for (Index p = 0; p < points.cols(); ++p) {
    REQUIRE(std::abs(values[p] - f.array.value(points.col(p))) <= allowed);
    REQUIRE(std::abs(both.values[p] - values[p]) <= allowed);
    REQUIRE((both.gradients.col(p) - f.array.gradient(points.col(p))).norm() <= 10 * allowed);
  }
}

}  // namespace

TEST_CASE("values and gradients match the full array, on every path and for every storage") {
  on_every_path([] {
    Random random(1);
    for (const auto& [n, d] : {std::pair{1, 1}, {1, 4}, {5, 1}, {14, 2}, {2, 9}, {9, 3}, {7, 4}, {3, 5}, {3, 6}}) {
      for (int storage = 0; storage < storage_count; ++storage) {
        const Pair f = random_pair(n, d, storage, random);
        for (const Index count : {1, 9, 45}) check_against_array(f, 0.9 * random.sphere(n, count));
      }
    }
  });
}

TEST_CASE("many terms, and points that are a block of a larger matrix") {
  on_every_path([] {
    Random random(2);
    const srank::Decomposition terms{random.normal(2700, 1), random.sphere(4, 2700)};
    const Pair f{Tensor::from_powers(3, terms.weights, terms.vectors), array_of(4, 3, terms)};
    const Matrix points = random.sphere(6, 40);
    check_against_array(f, points.topRows(4));
    check_against_array({f.tensor.prepared(), f.array}, points.topRows(4));
    CHECK(f.tensor.values(points.topRows(4)) == f.tensor.values(Matrix(points.topRows(4))));
    CHECK(f.tensor.prepared().cost() < f.tensor.cost());
    CHECK(f.tensor.prepared().terms().vectors == terms.vectors);
  });
}

TEST_CASE("normal numbers have normal moments, and are the same on every path") {
  const Vector reference = Random(3).normal(200'001, 1);
  CHECK(std::abs(reference.mean()) < 0.01);
  CHECK(near(reference.array().square().mean(), 1, 0.012));
  CHECK(near(reference.array().pow(4).mean(), 3, 0.03));
  CHECK(near(static_cast<double>((reference.array() > 2).count()) / 200'001, 0.02275, 0.06));
  CHECK(std::abs(reference.head(200'000).dot(reference.tail(200'000))) < 2000);
  on_every_path([&] {
    CHECK((Random(3).normal(200'001, 1) - reference).cwiseAbs().maxCoeff() < 1e-13);
    CHECK(Random(4).sphere(11, 500).colwise().norm().isOnes(1e-15));
  });
}

TEST_CASE("streams differ by seed and label, and threads change nothing") {
  CHECK(Random(1, "a")() == Random(1, "a")());
  CHECK(Random(1, "a")() != Random(1, "b")());
  CHECK(Random(1, "a")() != Random(2, "a")());
  Random random(5);
  const Tensor f = random_pair(6, 4, mixed, random).tensor;
  const Matrix points = Random(6).sphere(6, 20'000);
  const Vector values = f.values(points);
  const Tensor many = Tensor::from_powers(3, random.normal(20'000, 1), points);
  const Matrix gradients = many.evaluate(points.leftCols(20)).gradients;
  srank::use_threads(2);
  CHECK(Random(6).sphere(6, 20'000) == points);
  CHECK(f.values(points) == values);
  CHECK(many.evaluate(points.leftCols(20)).gradients == gradients);
  srank::use_threads(1);
}
