#include "pool.hpp"

#include <algorithm>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// Set by trial.
constexpr std::size_t pool_size = 6;
/// Two terms with this cosine are the same, and so are two fits whose terms have it on average.
constexpr double same_cosine = 0.975;

/// For each of the second vectors, its largest |cosine| with one of the first.
Vector nearness(const Decomposition& first, const Decomposition& second) {
  return toolkit::inner_products(first.vectors, second.vectors).cwiseAbs().colwise().maxCoeff();
}

std::size_t early_position(std::size_t count, Random& random) {
  const double share = random.uniform();
  return static_cast<std::size_t>(share * share * static_cast<double>(count));
}

}  // namespace

void Pool::add(toolkit::Candidate fit) {
  const auto is_copy = [&](const toolkit::Candidate& other) {
    return nearness(other.terms, fit.terms).mean() > same_cosine;
  };
  const auto copy = std::ranges::find_if(fits_, is_copy);
  if (copy == fits_.end()) {
    fits_.push_back(std::move(fit));
  } else if (fit.error < copy->error) {
    *copy = std::move(fit);
  }
  std::ranges::stable_sort(fits_, {}, &toolkit::Candidate::error);
  if (fits_.size() > pool_size) fits_.pop_back();
}

Decomposition Pool::draw(Random& random, const Decomposition& otherwise) const {
  return fits_.empty() ? otherwise : fits_[early_position(fits_.size(), random)].terms;
}

std::pair<Decomposition, Decomposition> Pool::draw_two(Random& random, const Decomposition& otherwise) const {
  if (fits_.size() < 2) return {draw(random, otherwise), otherwise};
  const std::size_t first = early_position(fits_.size(), random);
  const std::size_t other = early_position(fits_.size() - 1, random);
  return {fits_[first].terms, fits_[other < first ? other : other + 1].terms};
}

Decomposition shaken(const Decomposition& terms, Index kept, Index rank, Random& random) {
  const Vector sizes = terms.weights.cwiseAbs();
  const Vector luck = random.normal(terms.rank(), 1).array().exp();
  kept = std::min({kept, rank, terms.rank()});
  Decomposition mixed = terms.subset(toolkit::largest(sizes.cwiseProduct(luck), kept))
                            .extended(random.sphere(terms.vectors.rows(), rank - kept));
  mixed.weights.tail(rank - kept).setConstant(sizes.minCoeff());
  return mixed;
}

Decomposition crossed(const Decomposition& first, const Decomposition& second, Random& random) {
  const Vector cosines = nearness(first, second);
  const double share = random.uniform();
  Decomposition both = first;
  for (Index i = 0; i < second.rank(); ++i) {
    if (cosines[i] < same_cosine && random.uniform() < share)
      both.append(second.weights[i], second.vectors.col(i));
  }
  return both;
}

}  // namespace srank::plugins
