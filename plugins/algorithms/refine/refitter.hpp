// The fits with a special purpose that the search needs beside the toolkit's plain one.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::plugins {

class Refitter {
 public:
  struct Annealing {
    double first_ridge;
    int steps;
  };

  /// `limits` are those of the fitter. The request and the fitter must outlive this object.
  Refitter(const DecomposeRequest& request, const toolkit::Fitter& fitter, const toolkit::WeightRules& limits);

  bool has_gauss_newton(Index rank) const;
  /// Takes a nearly exact fit that has stalled further. Leaves any other as it is.
  toolkit::Candidate by_gauss_newton(toolkit::Candidate best) const;

  /// Fits with a small penalty on the weight sum, which drives the weight of a spare term to zero.
  Decomposition without_spare_terms(const Decomposition& terms) const;

  /// Where terms cancel heavily, pulls them apart at some cost in error. Such terms slow every later fit.
  Decomposition pulled_apart(const Decomposition& terms) const;

  /// Fits under a ridge that starts strong and fades. That spreads the weight evenly and smooths away many poor
  /// local minima.
  Decomposition annealed(Decomposition terms, const Annealing& annealing) const;

  /// Where terms cancel, looks for smaller weights at the same rank. Otherwise lowers the error a little more.
  toolkit::Candidate polished(toolkit::Candidate best) const;

  double hs_error(const Decomposition& terms) const;

 private:
  toolkit::Candidate with_lighter_weights(toolkit::Candidate best) const;
  toolkit::Candidate with_lower_error(toolkit::Candidate best) const;
  toolkit::HsFit fit_with_ridge(const Decomposition& terms, double ridge, toolkit::Stopping stopping) const;
  bool is_cheap(const Decomposition& terms) const;
  /// Whether |w|^2 over |f|^2 is above the ratio. That is at most about 1 for terms that lie apart.
  bool cancels_by(const Decomposition& terms, double ratio) const;
  /// The squared error in the units of `first_`; outside HS only roughly.
  double first_square(const toolkit::Candidate& candidate) const;

  const DecomposeRequest& request_;
  const toolkit::Fitter& fitter_;
  const toolkit::HsFitter& first_;
  toolkit::WeightRules limits_;
};

}  // namespace srank::plugins
