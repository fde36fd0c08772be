#include <fmt/format.h>

#include "authoring/interruption.hpp"
#include "authoring/rules.hpp"

namespace srank {
namespace {

/// Keeps a decomposer that is slow to converge from running for ever.
constexpr Index generous_rank = 2000;

/// A decomposer with the built-in plugins that it is tried with.
struct Bench {
  std::shared_ptr<const Decomposer> decomposer;
  std::map<std::string, std::shared_ptr<const Norm>> norms;
  std::shared_ptr<const Sampler> sampler;

  DecomposeResult run(const Tensor& f, const std::string& norm, double epsilon, Index max_rank = generous_rank,
                      const Decomposition& start = {}) const {
    Random random(1);
    DecomposeResult result = decomposer->decompose({.tensor = f,
                                                    .epsilon = epsilon,
                                                    .norm = *norms.at(norm),
                                                    .sampler = *sampler,
                                                    .random = random,
                                                    .max_rank = max_rank,
                                                    .start = start});
    const auto& [weights, vectors] = result.terms;
    require(weights.size() == 0 || (vectors.rows() == f.n() && vectors.cols() == weights.size()),
            fmt::format("it gave {} weights with a {} by {} matrix of vectors", weights.size(), vectors.rows(),
                        vectors.cols()));
    require(weights.allFinite() && vectors.allFinite(), "it gave NaN or infinity");
    return result;
  }

  double size(const Tensor& f, const std::string& norm) const {
    Random random(1);
    return norms.at(norm)->measure({f, random}).lower;
  }
};

void check_shapes(const Bench& bench, const Tensor& f) {
  const Decomposition terms = bench.run(f, "hs", 0.3 * f.hs_norm()).terms;
  for (Index i = 0; i < terms.rank(); ++i) {
    const double length = terms.vectors.col(i).norm();
    require(std::abs(length - 1) <= 1e-10, fmt::format("vector {} has length {}", i + 1, length));
  }
}

// A method may give up on a hard tensor, but not on a single power, and it may never claim what it has not
// reached.
void check_tolerance(const Bench& bench, const Tensor& f) {
  const Vector spectrum = f.spectrum().value_or(Spectrum{}).values;
  const bool is_easy = spectrum.size() < 2 || spectrum[1] <= 1e-12 * spectrum[0];
  for (const auto& [norm, plugin] : bench.norms) {
    for (const double share : {0.3, 0.05}) {
      const double epsilon = f.magnitude() > 0 ? share * bench.size(f, norm) : share;
      const DecomposeResult result = bench.run(f, norm, epsilon);
      const double error = bench.size(f - result.terms, norm);
      require(error <= epsilon * (1 + 1e-9) || (result.stop != Stop::converged && !is_easy),
              fmt::format("with epsilon = {:.6g} in {}, it {} at rank {} with the error {:.6g}", epsilon, norm,
                          result.stop == Stop::converged ? "claims to have converged" : "gives up",
                          result.terms.rank(), error));
    }
  }
}

void check_limits(const Bench& bench, const Tensor& f) {
  for (const Index max_rank : {1, 2}) {
    const Index rank = bench.run(f, "hs", 0.01 * f.hs_norm(), max_rank).terms.rank();
    require(rank <= max_rank, fmt::format("with max_rank = {} it gave {} terms", max_rank, rank));
  }
  const Decomposition start{Vector::Ones(2), Matrix::Identity(f.n(), 2)};
  const Index rank = bench.run(f, "hs", 0.01 * f.hs_norm(), 2, start).terms.rank();
  require(rank <= 2, fmt::format("with max_rank = 2 and a start of two terms it gave {}", rank));
}

void check_interruption(const Bench& bench, const Tensor& f) {
  require_prompt_return(*bench.decomposer, *bench.norms.at("hs"), *bench.sampler, f);
}

void check_repeatability(const Bench& bench, const Tensor& f) {
  const Decomposition first = bench.run(f, "hs", 0.1 * f.hs_norm()).terms;
  const Decomposition second = bench.run(f, "hs", 0.1 * f.hs_norm()).terms;
  require(first.rank() == second.rank() &&
              (first.rank() == 0 || (first.weights == second.weights && first.vectors == second.vectors)),
          "one seed gave two different results; use only request.random, and keep no state");
}

}  // namespace

std::vector<Rule> decomposer_rules(const std::shared_ptr<const Decomposer>& decomposer, const Registry& registry) {
  const Settings defaults;
  Configuration built_in(registry, defaults);
  const auto bench = std::make_shared<const Bench>(
      Bench{decomposer,
            {{"hs", built_in.norm("first", "hs", "")}, {"l4", built_in.norm("second", "l4", "")}},
            built_in.sampler("sampler", "ascent", "")});
  return {rule_on("shapes and unit vectors", bench, check_shapes),
          rule_on("tolerance", bench, check_tolerance),
          rule_on("limits", bench, check_limits),
          rule_on("interruption", bench, check_interruption, long_examples),
          rule_on("repeatability", bench, check_repeatability),
          rule_on("edge sizes", bench, check_tolerance, edge_examples)};
}

}  // namespace srank
