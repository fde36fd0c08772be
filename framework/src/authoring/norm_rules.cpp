#include <fmt/format.h>

#include <cmath>
#include <srank/monomials.hpp>

#include "authoring/rules.hpp"

namespace srank {
namespace {

/// Two intervals contradict each other only if they are apart by more than rounding.
constexpr double slack = 1 + 1e-9;

Measurement measured(const Norm& norm, const Tensor& tensor) {
  Random random(1);
  return norm.measure({tensor, random, 0.02});
}

bool overlap(const Measurement& a, const Measurement& b) {
  return a.lower <= slack * b.upper && b.lower <= slack * a.upper;
}

std::string shown(const Measurement& size) {
  return size.lower == size.upper ? fmt::format("{:.10g}", size.value)
                                  : fmt::format("[{:.10g}, {:.10g}]", size.lower, size.upper);
}

void check_order(const Norm& norm, const Tensor& f) {
  const Measurement size = measured(norm, f);
  const std::string ends = fmt::format("lower = {}, value = {}, upper = {}", size.lower, size.value, size.upper);
  require(0 <= size.lower && size.lower <= size.value && size.value <= size.upper && std::isfinite(size.value),
          ends);
  require(size.evidence != Evidence::exact || size.upper <= slack * size.lower, ends + " is labelled exact");
  require(size.evidence != Evidence::statistical || size.confidence < 1,
          "a statistical interval needs a confidence below 1");
}

void check_zero(const Norm& norm, const Tensor& f) {
  const Measurement zero = measured(norm, Tensor::zero(f.n(), f.d()));
  require(zero.lower == 0 && zero.value == 0,
          fmt::format("the zero tensor of this shape has the norm {}", shown(zero)));
  const Measurement size = measured(norm, f);
  require(size.upper > 1e-12 * f.hs_norm(), fmt::format("f is not zero, but its norm is {}", shown(size)));
}

void check_homogeneity(const Norm& norm, const Tensor& f) {
  const Measurement size = measured(norm, f);
  for (const double factor : {2.0, -1.0, 1e-4, -3e5}) {
    const Measurement scaled = measured(norm, f * factor);
    require(overlap(scaled, size.scaled(std::abs(factor))),
            fmt::format("|f| = {}, but |{} f| = {}", shown(size), factor, shown(scaled)));
  }
}

void check_triangle(const Norm& norm, const Tensor& f) {
  const Measurement size = measured(norm, f);
  for (const Example& g : ordinary_examples()) {
    if (g.tensor.n() != f.n() || g.tensor.d() != f.d()) continue;
    const Measurement other = measured(norm, g.tensor);
    for (const double factor : {1.0, -0.25}) {
      const Measurement sum = measured(norm, f + g.tensor * factor);
      require(sum.lower <= slack * (size.upper + std::abs(factor) * other.upper),
              fmt::format("with g = {}, |f| = {} and |g| = {}, but |f + {} g| = {}", g.text, shown(size),
                          shown(other), factor, shown(sum)));
    }
  }
}

Tensor as_sparse(const Tensor& f) {
  const Monomials monomials(f.n(), f.d());
  Eigen::MatrixXi indices(f.d(), monomials.size());
  std::vector<int> tuple(f.d());
  for (auto column : indices.colwise()) {
    std::copy(tuple.begin(), tuple.end(), column.begin());
    monomials.next(tuple);
  }
  return Tensor::from_sparse(f.n(), indices, f.entries());
}

void check_storage(const Norm& norm, const Tensor& f) {
  const Tensor packed = Tensor::from_entries(f.n(), f.d(), f.entries());
  const Tensor power = Tensor::from_powers(f.d(), Vector::Ones(1), Vector::Ones(f.n()).normalized());
  const Tensor same_power = Tensor::from_powers(f.d(), Vector::Ones(1), Vector::Ones(f.n()).normalized());
  const Measurement size = measured(norm, packed);
  for (const auto& [storage, other] : {std::pair{"as written", f},
                                       {"as a sparse list", as_sparse(f)},
                                       {"with a power added and taken away", f + power - same_power}}) {
    const Measurement own = measured(norm, other);
    require(overlap(own, size), fmt::format("|f| = {} packed, but {} {}", shown(size), shown(own), storage));
  }
}

void check_repeatability(const Norm& norm, const Tensor& f) {
  const Measurement first = measured(norm, f);
  const Measurement second = measured(norm, f);
  require(first.value == second.value && first.lower == second.lower && first.upper == second.upper,
          fmt::format("one seed gave {} and then {}; use only request.random", first.value, second.value));
}

void check_facts(const Norm& norm, const Tensor& f) {
  const NormFacts facts = norm.facts(f.n(), f.d());
  const Measurement size = measured(norm, f);
  require(facts.hs_lower * f.hs_norm() <= slack * size.upper && size.lower <= slack * facts.hs_upper * f.hs_norm(),
          fmt::format("|f| = {} and |f|_HS = {}, but facts() puts their ratio between {} and {}", shown(size),
                      f.hs_norm(), facts.hs_lower, facts.hs_upper));
  require(facts.type2.value_or(1) >= 1, "no type-2 constant is below 1");
}

// Two terms and a small rest, at the tolerance that the rest just meets.
void check_floor(const Norm& norm, const Tensor& f) {
  constexpr double rest_share = 0.05;
  constexpr double floor_work = 1e8;
  Random random(1);
  const Tensor rest = f * (rest_share / f.hs_norm());
  const Tensor near_two = Tensor::from_powers(f.d(), Eigen::Vector2d(1, -1), random.sphere(f.n(), 2)) + rest;
  const double epsilon = slack * measured(norm, rest).upper;
  for (const double work : {0.0, floor_work}) {
    const RankFloor floor =
        norm.rank_floor({.tensor = near_two, .epsilon = epsilon, .random = random, .work = work});
    require(floor.rank <= 2,
            fmt::format("two terms plus a multiple of f with the norm {:.6g} get the floor {} at that tolerance",
                        epsilon, floor.rank));
  }
}

}  // namespace

std::vector<Rule> norm_rules(const std::shared_ptr<const Norm>& norm) {
  return {rule_on("lower <= value <= upper", norm, check_order),
          rule_on("zero only at zero", norm, check_zero),
          rule_on("homogeneity", norm, check_homogeneity),
          rule_on("triangle inequality", norm, check_triangle),
          rule_on("same answer for every storage", norm, check_storage),
          rule_on("repeatability", norm, check_repeatability),
          rule_on("stated facts", norm, check_facts),
          rule_on("the floor holds", norm, check_floor),
          rule_on("edge sizes", norm, check_order, edge_examples)};
}

}  // namespace srank
