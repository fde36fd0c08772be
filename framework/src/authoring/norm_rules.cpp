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

Example random_example(int n, int d, int seed) {
  Random random(seed);
  return {fmt::format("a random tensor with n = {}, d = {}", n, d),
          Tensor::from_entries(n, d, random.normal(Monomials(n, d).size(), 1))};
}

std::vector<Example> examples_like(const Tensor& f) {
  std::vector<Example> examples = ordinary_examples();
  std::erase_if(examples, [&](const Example& g) { return g.tensor.n() != f.n() || g.tensor.d() != f.d(); });
  examples.push_back(random_example(f.n(), f.d(), 2));
  return examples;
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
  if (norm.facts(f.n(), f.d()).seminorm) return;
  const Measurement size = measured(norm, f);
  require(
      size.upper > 1e-12 * f.hs_norm(),
      fmt::format("f is not zero, but its norm is {}; if that is meant, facts() must say seminorm", shown(size)));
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
  for (const Example& g : examples_like(f)) {
    const Measurement other = measured(norm, g.tensor);
    for (const double factor : {1.0, -0.25}) {
      const Measurement sum = measured(norm, f + g.tensor * factor);
      require(sum.lower <= slack * (size.upper + std::abs(factor) * other.upper),
              fmt::format("with g = {}, |f| = {} and |g| = {}, but |f + {} g| = {}", g.text, shown(size),
                          shown(other), factor, shown(sum)));
    }
  }
}

void check_storage(const Norm& norm, const Tensor& f) {
  const Tensor packed = Tensor::from_entries(f.n(), f.d(), f.entries());
  const Tensor power = Tensor::from_powers(f.d(), Vector::Ones(1), Vector::Ones(f.n()).normalized());
  const Tensor same_power = Tensor::from_powers(f.d(), Vector::Ones(1), Vector::Ones(f.n()).normalized());
  const Measurement size = measured(norm, packed);
  for (const auto& [storage, other] :
       {std::pair{"as written", f},
        {"as a sparse list", Tensor::from_sparse(f.n(), Monomials(f.n(), f.d()).tuples(), f.entries())},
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

double hs_product(const Tensor& a, const Tensor& b) {
  return a.entries().cwiseProduct(b.entries()).dot(Monomials(a.n(), a.d()).multiplicities());
}

// With the two conditions, |f + t h| >= |f| + t <q, h> for every t. A small step each way tests the slope.
void check_gradient(const Norm& norm, const Tensor& f) {
  constexpr double step = 1e-4;
  constexpr double allowed = 1e-8;
  Random random(1);
  const Measurement size = norm.measure({.tensor = f, .random = random, .accuracy = 0.02, .want_gradient = true});
  if (!size.gradient) return;
  const Tensor& q = *size.gradient;
  require(q.n() == f.n() && q.d() == f.d(), fmt::format("the gradient has n = {}, d = {}", q.n(), q.d()));
  const double pairing = hs_product(q, f);
  require(size.lower <= (1 + allowed) * pairing && pairing <= (1 + allowed) * size.upper,
          fmt::format("|f| = {}, but the gradient q has <q, f> = {:.10g}", shown(size), pairing));
  for (const Example& h : examples_like(f)) {
    const Tensor move = h.tensor * (step * f.hs_norm() / h.tensor.hs_norm());
    for (const Tensor& other : {h.tensor, f + move, f - move}) {
      const Measurement own = measured(norm, other);
      const double product = hs_product(q, other);
      require(product <= (1 + allowed) * own.upper + allowed * step * size.upper,
              fmt::format("the gradient q has <q, h> = {:.10g}, above |h| = {}, for an h made of f and {}",
                          product, shown(own), h.text));
    }
  }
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

std::vector<Rule> norm_rules(const std::shared_ptr<const Norm>& norm, const std::vector<Index>& array_shape) {
  Examples usual = ordinary_examples;
  Examples edges = edge_examples;
  if (!array_shape.empty()) {
    const auto n = static_cast<int>(array_shape.back());
    const auto order = static_cast<int>(array_shape.size());
    // A matrix may be a table of points or a covariance, which serve every order.
    std::vector examples{random_example(n, order, 1)};
    if (order == 2) examples.push_back(random_example(n, 3, 1));
    usual = [examples] { return examples; };
    edges = [n, order] { return std::vector{Example{"0", Tensor::zero(n, order)}}; };
  }
  return {rule_on("lower <= value <= upper", norm, check_order, usual),
          rule_on("zero only at zero", norm, check_zero, usual),
          rule_on("homogeneity", norm, check_homogeneity, usual),
          rule_on("triangle inequality", norm, check_triangle, usual),
          rule_on("same answer for every storage", norm, check_storage, usual),
          rule_on("repeatability", norm, check_repeatability, usual),
          rule_on("stated facts", norm, check_facts, usual),
          rule_on("the gradient, if it gives one", norm, check_gradient, usual),
          rule_on("the floor holds", norm, check_floor, usual),
          rule_on("edge sizes", norm, check_order, edges)};
}

}  // namespace srank
