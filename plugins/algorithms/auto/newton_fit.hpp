// Damped Newton steps on a few terms of a tiny tensor, in HS. A step allocates nothing and calls no BLAS, whose
// fixed costs would be all of its time.
#pragma once

#include <array>
#include <srank/tensor.hpp>
#include <vector>

namespace srank::plugins {

/// The numbers in all the terms of a fit. With more, local minima abound, and swaps do better than new starts.
inline constexpr int max_tiny_unknowns = 12;

/// Term i is signs[i] <u_i, x>^d, and u_i stands at i n in `vectors`.
struct TinyFit {
  using Numbers = std::array<double, max_tiny_unknowns>;

  int rank = 0;
  Numbers vectors{};
  Numbers signs{};
  /// The squared error, and the sum of the squared weights, for a tensor of norm 1.
  double square = 1;
  double heaviness = 0;
  /// Whether it is at a local minimum.
  bool is_settled = false;

  /// Whether the weights are far heavier than terms that lie apart would need.
  bool cancels() const;
  /// What is minimised: the squared error, raised a little where the terms cancel.
  double merit() const;
};

class NewtonFitter {
 public:
  /// For d >= 3, and an f that is not zero.
  explicit NewtonFitter(const Tensor& f);

  /// The norm of f, which is the unit of a fit.
  double size() const { return size_; }

  /// Adds a term at the one of these unit vectors where the residual is largest.
  void add_term(TinyFit& fit, const Points& candidates);
  /// Moves the terms to a local minimum. It gives up on one whose merit will stay above `to_beat`.
  void settle(TinyFit& fit, double to_beat);
  /// About how much the squared error would rise without the term that matters least.
  double least_share(const TinyFit& fit) const;
  Decomposition terms_of(const TinyFit& fit) const;

 private:
  using Square = std::array<TinyFit::Numbers, max_tiny_unknowns>;

  /// Half the slope and half the curvature of the squared error. Only the lower triangle is set.
  struct Model {
    TinyFit::Numbers slope;
    Square curvature;
  };

  double contract(const double* u);
  void look_at(TinyFit& fit, Model& model);
  bool solve(const Model& model, int unknowns, double damping, TinyFit::Numbers& step) const;
  double inner(const double* u, const double* v) const;

  int n_;
  int d_;
  double size_;
  /// For each pair a >= b of indices, the coefficients of the form f(e_a, e_b, u, ..., u) / size in u.
  std::vector<double> slices_;
  /// How many monomials of degree k use no variable before the a-th, at k n + a.
  std::vector<int> tails_;
  /// The work space of `contract`, and what it gives: the matrix f(., ., u, ..., u), and its product with u.
  std::vector<double> monomials_;
  Square matrix_{};
  TinyFit::Numbers pull_{};
};

}  // namespace srank::plugins
