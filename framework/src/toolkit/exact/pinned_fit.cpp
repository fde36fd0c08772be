#include "toolkit/exact/pinned_fit.hpp"

#include <cmath>
#include <srank/toolkit/linalg.hpp>

#include "toolkit/exact/family.hpp"

namespace srank::toolkit {
namespace {

/// Some pins are met only in the limit, by terms that grow and cancel. So the weights' sum may grow this much.
constexpr double allowed_growth = 20;
/// The least speed of a free entry, in a motion of length 1.
constexpr double least_speed = 1e-4;

}  // namespace

PinnedFit::PinnedFit(const Tensor& f, Decomposition terms, std::function<bool()> interrupted)
    : f_(f),
      terms_(std::move(terms)),
      interrupted_(std::move(interrupted)),
      pivots_(terms_.rank()),
      pins_(Matrix::Constant(f.n(), terms_.rank(), NAN)),
      heaviest_allowed_(allowed_growth * terms_.weight_sum()) {
  for (Index term = 0; term < terms_.rank(); ++term) {
    terms_.vectors.col(term).cwiseAbs().maxCoeff(&pivots_[term]);
    pins_(pivots_[term], term) = 1;
  }
}

double PinnedFit::ratio(Entry entry) const {
  return terms_.vectors(entry.variable, entry.term) / terms_.vectors(pivots_[entry.term], entry.term);
}

std::vector<Matrix> PinnedFit::projections(const Matrix& pins) const {
  std::vector<Matrix> all;
  for (const auto& column : pins.colwise()) {
    const Vector pinned = column.array().isNaN().select(0, column).matrix().normalized();
    Matrix& projection = all.emplace_back(outer_products(pinned, pinned));
    projection.diagonal() += column.array().isNaN().cast<double>().matrix();
  }
  return all;
}

std::vector<PinnedFit::Entry> PinnedFit::free_entries() const {
  const Index n = f_.n();
  const Matrix motions = free_motions(terms_, f_.d(), projections(pins_));
  std::vector<Entry> entries;
  for (Index term = 0; term < terms_.rank(); ++term) {
    for (Index variable = 0; variable < n; ++variable) {
      const Entry entry{variable, term};
      const double speed =
          (motions.row(term * n + variable) - ratio(entry) * motions.row(term * n + pivots_[term])).norm();
      if (std::isnan(pins_(variable, term)) && speed > least_speed) entries.push_back(entry);
    }
  }
  return entries;
}

bool PinnedFit::pin(Entry entry, double value) {
  Matrix pins = pins_;
  pins(entry.variable, entry.term) = value;
  Decomposition start = terms_;
  auto vector = start.vectors.col(entry.term);
  vector[entry.variable] = value * vector[pivots_[entry.term]];
  vector.normalize();
  auto fit = fitted_exactly(f_, start, steps_after_a_move, interrupted_, projections(pins));
  if (!fit || fit->weight_sum() > heaviest_allowed_) return false;
  terms_ = std::move(*fit);
  pins_ = std::move(pins);
  return true;
}

}  // namespace srank::toolkit
