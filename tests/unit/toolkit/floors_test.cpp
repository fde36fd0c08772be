#include "toolkit/bounds/floors.hpp"

#include <doctest/doctest.h>

#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/sphere.hpp>

#include "kernel/checks/check.hpp"
#include "kernel/solve/certify.hpp"
#include "plain.hpp"

using namespace plain;

namespace {

using FloorFinder = srank::RankFloor (*)(const srank::FloorRequest&, double);

srank::RankFloor proved_floor(FloorFinder find, const Tensor& f, double epsilon, double work = srank::infinity) {
  Random random(1);
  srank::RankFloor floor =
      find({.tensor = f, .epsilon = epsilon, .random = random, .work = work, .want_certificate = work > 0}, 1);
  if (floor.rank > 0) CHECK(srank::fault_of(*floor.certificate, f).value_or("") == "");
  return floor;
}

}  // namespace

TEST_CASE("the floor of orthogonal powers is the count of weights that the tolerance cannot swallow") {
  for (const int d : {3, 4}) {
    const Tensor f = Tensor::from_powers(d, Eigen::Vector4d(12, -4, 3, 0.001), Matrix::Identity(4, 4));
    for (const auto& [epsilon, floor] :
         {std::pair{13.1, 0}, {12.9, 1}, {5.1, 1}, {4.9, 2}, {2.9, 3}, {0.0011, 3}, {0.0009, 4}}) {
      CHECK(srank::proof::flattening_floor(f, epsilon, 1).value_or(-1) == floor);
      CHECK(proved_floor(srank::toolkit::hs_floor, f, epsilon).rank == floor);
    }
    CHECK(srank::proof::flattening_floor(f, 1e-9, 0).value_or(-1) == 0);
  }
}

TEST_CASE("no floor exceeds k for k terms and a rest that is just within the tolerance, and most reach it") {
  Random random(2);
  constexpr int trials = 60;
  int reached = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const int d = 2 + trial % 5;
    const int n = 2 + static_cast<int>(random() % (d < 5 ? 4 : 2));
    const auto rank = static_cast<Index>(1 + random() % (n + 1));
    const Tensor noise = random_pair(n, d, trial % storage_count, random).tensor;
    const Tensor rest = noise * (std::pow(10, -4 * random.uniform()) / noise.magnitude());
    const Tensor f = Tensor::from_powers(d, random.normal(rank, 1), random.sphere(n, rank)) + rest;
    const Index in_hs = proved_floor(srank::toolkit::hs_floor, f, rest.hs_bounds().upper).rank;
    CHECK(in_hs <= rank);
    CHECK(proved_floor(srank::toolkit::l2_floor, f, srank::toolkit::l2_norm(rest).upper).rank <= rank);
    const auto sup = srank::measure(rest, "linf", {.settings = {{"norm.accuracy", "1e-3"}}});
    CHECK(proved_floor(srank::toolkit::sup_floor, f, sup.upper).rank <= rank);
    const auto nuclear = srank::measure(rest, "nuclear", {.settings = {{"norm.accuracy", "0.05"}}});
    CHECK(proved_floor(srank::toolkit::nuclear_floor, f, nuclear.upper, 1e7).rank <= rank);
    reached += in_hs == rank ? 1 : 0;
  }
  CHECK(reached > trials / 2);
}

TEST_CASE("a certificate's distance in L_2 is never above that of a fit, at a high order too") {
  Random random(3);
  for (const auto& [n, d] : {std::pair{4, 4}, {3, 7}, {2, 16}}) {
    const Tensor f = random_pair(n, d, packed, random).tensor;
    const double error = srank::approximate_at_rank(f, "l2", 2).error.upper;
    CHECK(proved_floor(srank::toolkit::l2_floor, f, error).rank <= 2);
    const auto lower = proved_floor(srank::toolkit::l2_floor, f, error / 4);
    CHECK(lower.rank >=
          srank::proof::flattening_floor(f, error / 4, srank::toolkit::l2_over_hs(n, d)).value_or(0));
  }
}

// Its border rank is 4, and its plain flattening has three rows.
TEST_CASE("Koszul's flattening shows four terms in xyz, however it is turned") {
  Random random(4);
  const Tensor xyz = Tensor::from_sparse(5, Eigen::Vector3i(0, 1, 2), Vector::Ones(1));
  for (const Tensor& f : {xyz, xyz.substituted(srank::toolkit::orthonormalized(random.normal(5, 5)))}) {
    const auto floor = proved_floor(srank::toolkit::hs_floor, f, 1e-9);
    CHECK(floor.rank == 4);
    CHECK(floor.method == "koszul");
  }
}

// f(u, u, ., .) has the eigenvalues u_i^2. At 0.1 ten of them reach epsilon, and only nine can pass it.
TEST_CASE("slices count the powers that share a unit vector, in every storage") {
  const Tensor f = Tensor::from_powers(4, Vector::Ones(12), Matrix::Identity(12, 12));
  Random random(5);
  for (const Tensor& stored : {f, Tensor::from_entries(12, 4, f.entries())}) {
    for (const auto& [epsilon, floor] : {std::pair{0.3, 3}, {0.1, 9}, {0.099, 10}}) {
      CHECK(
          srank::proof::slice_floor({.tensor = stored, .epsilon = epsilon, .random = random, .work = 1e9}).rank ==
          floor);
    }
  }
  // The slices of |x|^4 have the eigenvalues 1 and 1/3.
  CHECK(proved_floor(srank::toolkit::sup_floor, Tensor::from_radial(5, 4, 1), 0.33).rank == 5);
  CHECK(proved_floor(srank::toolkit::sup_floor, Tensor::from_radial(5, 4, 1), 0.99).rank == 1);
}

// Of n equal orthogonal powers, k terms leave at least the root of (n - k) / n.
TEST_CASE("gradients count nearly all orthogonal powers, in every storage") {
  Random random(7);
  for (const int d : {3, 4, 6}) {
    const Tensor f = Tensor::from_powers(d, Vector::Ones(8), srank::toolkit::orthonormalized(random.normal(8, 8)));
    for (const Tensor& stored : {f, Tensor::from_entries(8, d, f.entries())}) {
      for (const auto& [epsilon, floor] : {std::pair{0.9, 2}, {0.66, 5}, {0.3, 8}})
        CHECK(proved_floor(srank::toolkit::sup_floor, stored, epsilon).rank == floor);
    }
  }
}

TEST_CASE("the constant from L_2 to L_r holds for a power, also less a multiple of |x|^d") {
  for (const auto& [n, d] : {std::pair{2, 2}, {60, 2}, {40, 3}, {100, 4}, {5, 8}, {300, 6}}) {
    for (const double r : {1.0, 1.5}) {
      const auto log_ratio =
          srank::toolkit::log_sphere_moment(n, d * r) / r - srank::toolkit::log_sphere_moment(n, 2 * d) / 2;
      CHECK(srank::toolkit::lr_over_l2(n, d, r) <= std::exp(log_ratio));
    }
  }
  // It rests on a bound for |g|_4^2 / |g|_2^2, which x^2 less a multiple of |x|^2 comes close to.
  for (const int d : {2, 4}) {
    double highest = 0;
    for (int step = 0; step <= 30; ++step) {
      const double mean = std::exp(static_cast<double>(srank::toolkit::log_sphere_moment(30, d)));
      const Tensor g = Tensor::from_powers(d, Vector::Ones(1), Vector::Unit(30, 0), -0.1 * step * mean);
      highest = std::max(highest, std::pow(srank::measure(g, "l4").value / srank::toolkit::l2_norm(g).value, 2));
    }
    CHECK(highest * srank::toolkit::lr_over_l2(30, d, 1) <= 1);
    CHECK(highest * srank::toolkit::lr_over_l2(30, d, 1) > (d == 2 ? 0.75 : 0.4));
  }
}

TEST_CASE("a floor says when it ran out of work, and holds wherever it is interrupted") {
  Random random(6);
  const Tensor f = random_pair(6, 4, packed, random).tensor;
  const double epsilon = 0.3 * f.hs_norm();
  const auto whole = proved_floor(srank::toolkit::hs_floor, f, epsilon);
  CHECK(whole.rank > srank::proof::flattening_floor(f, epsilon, 1).value_or(0));
  CHECK(!whole.may_rise);
  CHECK(proved_floor(srank::toolkit::hs_floor, f, epsilon, 0).may_rise);
  for (const int asks : {0, 3, 12}) {
    int asked = 0;
    const auto cut = srank::toolkit::hs_floor(
        {.tensor = f, .epsilon = epsilon, .random = random, .work = srank::infinity, .interrupted = [&] {
           return ++asked > asks;
         }});
    CHECK(cut.may_rise);
    CHECK(cut.rank <= whole.rank);
  }
}
