#include <doctest/doctest.h>
#include <unistd.h>

#include "kernel/support/machine.hpp"
#include "kernel/support/parallel.hpp"
#include "plain.hpp"

using namespace plain;
using srank::detail::unless_cut_off;

TEST_CASE("a cutoff ends a loop on any number of threads, and an outer one passes through an inner") {
  for (const int threads : {1, 3}) {
    srank::use_threads(threads);
    std::atomic<int> done = 0;
    const auto count_up = [&] {
      srank::detail::share_out(1000, [&](Index) {
        ++done;
        usleep(1000);
      });
      return true;
    };
    CHECK(!unless_cut_off([&] { return done >= 10; }, count_up));
    CHECK(done < 1000);
    const auto inner = [&] { return unless_cut_off([] { return false; }, count_up); };
    CHECK(!unless_cut_off([] { return true; }, inner));
  }
  srank::use_threads(1);
  CHECK(!srank::detail::Cutoff::is_set());
}

TEST_CASE("a long packing goes on where it was cut off") {
  Random random(1);
  const srank::Decomposition terms{random.normal(50'000, 1), random.sphere(30, 50'000)};
  const Tensor f = Tensor::from_powers(4, terms.weights, terms.vectors);
  // Each try has the time for a fraction of the work.
  std::optional<Vector> entries;
  int tries = 0;
  for (; !entries && tries < 100; ++tries) {
    int looks = 0;
    entries = unless_cut_off([&] { return ++looks > 1000; }, [&] { return f.entries(); });
  }
  REQUIRE(entries);
  CHECK(tries > 1);
  const Vector x = random.sphere(30, 1);
  const double value = terms.weights.dot((terms.vectors.transpose() * x).array().pow(4).matrix());
  CHECK(near(Tensor::from_entries(30, 4, entries.value_or(Vector())).values(x)[0], value, 1e-10));
}

TEST_CASE("a cutoff that is set inside a parallel loop ends that thread's work") {
  const Tensor f = Tensor::from_powers(2, Vector::Ones(1), Vector::Ones(1));
  srank::use_threads(2);
  std::atomic<int> cut_off = 0;
  srank::detail::share_out(4, [&](Index) {
    if (!unless_cut_off([] { return true; }, [&] { return f.values(Vector::Ones(1)); })) ++cut_off;
  });
  srank::use_threads(1);
  CHECK(cut_off == 4);
}

TEST_CASE("no cutoff throws inside a parallel region of the caller's own") {
  const Tensor f = Tensor::from_powers(2, Vector::Ones(1), Vector::Ones(1));
  const srank::detail::Cutoff cutoff([] { return true; });
  double value = 0;
#pragma omp parallel num_threads(1)
  value = f.values(Vector::Ones(1))[0];
  CHECK(value == 1);
  CHECK_THROWS_AS(f.values(Vector::Ones(1)), srank::detail::OutOfTime);
}
