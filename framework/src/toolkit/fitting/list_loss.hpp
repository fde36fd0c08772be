// Losses on a list of entries or points. A step costs what the list does, whatever n^d is.
#pragma once

#include <srank/toolkit/formula.hpp>

#include "toolkit/fitting/loss.hpp"

namespace srank::toolkit {

class ListLoss : public Loss {
 public:
  /// `targets` are f's numbers on the list. Stage i minimises the norm with exponents[i] in place of r.
  ListLoss(int n, int d, std::shared_ptr<const NormFormula> formula, Vector targets,
           std::vector<double> exponents);

  int stages() const override { return static_cast<int>(exponents_.size()); }
  Slope at(const Decomposition& terms, int stage) const override;
  Vector sizes(const Matrix& vectors) const override;
  Matrix gram(const Matrix& vectors) const override;
  Peaks peaks(const DecomposeRequest& request, const Decomposition& terms, Index keep, Side side) const override;
  Matrix curvature(const Decomposition& terms, const Slope& slope, int stage) const override;

 protected:
  /// The terms' sum at this many places of the list, from `first` on.
  virtual Vector listed(const Decomposition& terms, Index first, Index count) const = 0;
  /// The list_gradient of the pulls, at the vectors.
  virtual Evaluation pulled(const Vector& pulls, const Matrix& vectors) const = 0;
  /// The sum over these places of stiffness J J', with J the derivatives of the terms' sum there.
  virtual Matrix normal_sum(const Decomposition& terms, const std::vector<Index>& places,
                            const Vector& stiffness) const = 0;
  /// Where the gradient is large.
  virtual Peaks candidates(const DecomposeRequest& request, const Decomposition& terms, const Vector& pulls,
                           Index keep, Side side) const;

  int n() const { return n_; }
  int d() const { return d_; }
  const NormFormula& formula() const { return *formula_; }
  Index size() const { return targets_.size(); }

 private:
  Vector residual_of(const Decomposition& terms) const;

  int n_;
  int d_;
  std::shared_ptr<const NormFormula> formula_;
  Vector targets_;
  std::vector<double> exponents_;
};

class EntriesLoss final : public ListLoss {
 public:
  using ListLoss::ListLoss;

  double step_cost(Index rank) const override;
  double curvature_cost(Index rank) const override;

 private:
  Vector listed(const Decomposition& terms, Index first, Index count) const override;
  Evaluation pulled(const Vector& pulls, const Matrix& vectors) const override;
  Matrix normal_sum(const Decomposition& terms, const std::vector<Index>& places,
                    const Vector& stiffness) const override;
  Peaks candidates(const DecomposeRequest& request, const Decomposition& terms, const Vector& pulls, Index keep,
                   Side side) const override;
};

class PointsLoss final : public ListLoss {
 public:
  using ListLoss::ListLoss;

  double step_cost(Index rank) const override;
  double curvature_cost(Index rank) const override;

 private:
  Vector listed(const Decomposition& terms, Index first, Index count) const override;
  Evaluation pulled(const Vector& pulls, const Matrix& vectors) const override;
  Matrix normal_sum(const Decomposition& terms, const std::vector<Index>& places,
                    const Vector& stiffness) const override;
};

}  // namespace srank::toolkit
