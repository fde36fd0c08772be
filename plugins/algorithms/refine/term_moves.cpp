#include "term_moves.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// Many climbs end on one peak, so a draw keeps this many points more than it needs, and this many for each.
constexpr Index spare_points = 32;
constexpr Index points_per_peak = 4;
/// New terms lie apart if the inner product of their powers is at most this.
constexpr double max_overlap = 0.5;

/// Another draw follows only one that brought this many new peaks.
constexpr Index rich_draw = 16;

toolkit::Peaks distinct_peaks(const PeakDraw& draw, const Decomposition& terms, int d, Index count,
                              toolkit::Side side) {
  toolkit::Peaks peaks;
  for (Index before = -rich_draw; peaks.size() < count && peaks.size() >= before + rich_draw;) {
    before = peaks.size();
    peaks = toolkit::joined(peaks, draw(terms, spare_points + points_per_peak * count, side));
    peaks = toolkit::distinct(peaks, std::pow(max_overlap, 1.0 / d));
  }
  return peaks;
}

}  // namespace

Decomposition with_peaks(const DecomposeRequest& request, const PeakDraw& draw, const Decomposition& terms,
                         Index count, bool positive, double jitter) {
  const int d = request.tensor.d();
  const toolkit::Side side = positive && d % 2 == 0 ? toolkit::Side::positive : toolkit::Side::magnitude;
  toolkit::Peaks peaks = distinct_peaks(draw, terms, d, count, side);
  peaks.values.array() *= (jitter * request.random.normal(peaks.size(), 1)).array().exp();
  peaks = toolkit::best_of(peaks, count, side);
  if (d % 2 == 1) {
    // Turned so that each weight starts out positive.
    peaks.points *= peaks.values.unaryExpr([](double value) { return value < 0 ? -1.0 : 1.0; }).asDiagonal();
  }
  return terms.extended(peaks.points);
}

// With H the inverse of the Gram matrix, dropping term i and refitting the other weights adds w_i^2 / H_ii to the
// squared error. The weights then change by -w_i H_i / H_ii, and H by a rank-one step.
Decomposition without_weakest(const toolkit::HsFitter& fitter, const Decomposition& terms, Index count,
                              Random& random, double jitter) {
  Matrix gram = fitter.gram(terms.vectors);
  gram.diagonal().array() += twin_ridge;
  Matrix inverse = toolkit::Cholesky(gram).solve(Matrix::Identity(gram.rows(), gram.cols()));
  Decomposition rest = terms;
  Vector factors = (jitter * random.normal(terms.rank(), 1)).array().exp();
  std::vector<Index> kept(terms.rank());
  std::iota(kept.begin(), kept.end(), 0);
  for (Index dropped = 0; dropped < count; ++dropped) {
    const auto cost = [&](Index i) { return factors[i] * rest.weights[i] * rest.weights[i] / inverse(i, i); };
    const Index weakest =
        *std::min_element(kept.begin(), kept.end(), [&](Index a, Index b) { return cost(a) < cost(b); });
    const Vector column = inverse.col(weakest);
    rest.weights -= rest.weights[weakest] / column[weakest] * column;
    inverse -= column * (column.transpose() / column[weakest]);
    std::erase(kept, weakest);
  }
  return rest.subset(kept);
}

}  // namespace srank::plugins
