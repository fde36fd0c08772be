#include "newton_fit.hpp"

#include <algorithm>
#include <cmath>
#include <srank/monomials.hpp>

namespace srank::plugins {
namespace {

/// Terms that lie apart have a heaviness of at most about 1.
constexpr double cancelling_heaviness = 4;
/// From there on the merit grows with this power of it, which ends a drift toward huge weights that gains nothing.
constexpr double drift_exponent = 0.003;

constexpr int most_newton_steps = 80;
/// Marquardt's damping, as a share of the curvature's mean diagonal entry.
namespace newton_damping {
constexpr double first = 0.1;
constexpr double fall = 0.2;
constexpr double rise = 5;
/// Where a step fails, the next has at least this much. A step with no more tells how far the minimum is.
constexpr double slight = 1e-3;
}  // namespace newton_damping

/// The squared error is a difference of inner products, and uncertain by this share of the heaviness.
constexpr double square_noise = 1e-14;
/// A fit has settled once a step would gain less than this share of the squared error, or is all rounding.
constexpr double settled_gain = 1e-12;
constexpr double rounding_gain = 1e-29;
/// No fit gains more in the end than this many times what a slightly damped step promises.
constexpr double most_gain_over_promise = 30;

double whole_power(double base, int exponent) {
  double result = 1;
  for (int i = 0; i < exponent; ++i) result *= base;
  return result;
}

}  // namespace

bool TinyFit::cancels() const { return heaviness > cancelling_heaviness; }

double TinyFit::merit() const {
  return cancels() ? square * std::pow(heaviness / cancelling_heaviness, drift_exponent) : square;
}

NewtonFitter::NewtonFitter(const Tensor& f) : n_(f.n()), d_(f.d()) {
  const Monomials all(n_, d_);
  const Vector entries = f.entries();
  size_ = std::sqrt(entries.cwiseAbs2().dot(all.multiplicities()));
  const Eigen::MatrixXi places = all.products(d_ - 2);
  const Vector counts = Monomials(n_, d_ - 2).multiplicities() / size_;
  const Monomials pairs(n_, 2);
  slices_.reserve(places.size());
  for (int a = 0; a < n_; ++a) {
    for (int b = 0; b <= a; ++b) {
      const Index pair = pairs.index(std::array{b, a});
      for (Index m = 0; m < places.rows(); ++m) slices_.push_back(counts[m] * entries[places(m, pair)]);
    }
  }
  for (int degree = 0; degree <= d_ - 2; ++degree) {
    for (int a = 0; a < n_; ++a) tails_.push_back(static_cast<int>(Monomials::count(n_ - a, degree)));
  }
  monomials_.assign(std::lround(Monomials::count(n_ + 1, d_ - 2)), 1);
}

double NewtonFitter::inner(const double* u, const double* v) const {
  double sum = 0;
  for (int a = 0; a < n_; ++a) sum += u[a] * v[a];
  return sum;
}

/// Returns f(u).
double NewtonFitter::contract(const double* u) {
  double* end = monomials_.data() + 1;
  const int* tail = tails_.data();
  for (int degree = 0; degree < d_ - 2; ++degree) {
    const double* lower_end = end;
    for (int a = 0; a < n_; ++a) {
      for (const double* lower = lower_end - *tail++; lower != lower_end; ++lower) *end++ = u[a] * *lower;
    }
  }
  const double* coefficient = slices_.data();
  for (int a = 0; a < n_; ++a) {
    for (int b = 0; b <= a; ++b) {
      double sum = 0;
      for (const double* monomial = end - *tail; monomial != end; ++monomial) sum += *coefficient++ * *monomial;
      matrix_[a][b] = matrix_[b][a] = sum;
    }
  }
  for (int a = 0; a < n_; ++a) pull_[a] = inner(matrix_[a].data(), u);
  return inner(pull_.data(), u);
}

// The squared error is 1 - 2 sum_i s_i f(u_i) + sum_ij s_i s_j <u_i, u_j>^d. The merit's own slope is that of a
// ridge on the weights, which scales the terms with i = j.
void NewtonFitter::look_at(TinyFit& fit, Model& model) {
  const double ridge = fit.cancels() ? drift_exponent * fit.square / fit.heaviness : 0;
  const double pairs = d_ * (d_ - 1.0);
  fit.square = 1;
  fit.heaviness = 0;
  for (int i = 0, row = 0; i < fit.rank; ++i, row += n_) {
    const double* u = &fit.vectors[row];
    fit.square -= 2 * fit.signs[i] * contract(u);
    for (int a = 0; a < n_; ++a) {
      model.slope[row + a] = -d_ * fit.signs[i] * pull_[a];
      for (int b = 0; b <= a; ++b) model.curvature[row + a][row + b] = -pairs * fit.signs[i] * matrix_[a][b];
    }
    for (int j = 0, column = 0; j < i; ++j, column += n_) {
      const double* v = &fit.vectors[column];
      const double product = inner(u, v);
      const double power = fit.signs[i] * fit.signs[j] * whole_power(product, d_ - 2);
      const double first = d_ * power * product;
      const double second = pairs * power;
      fit.square += 2 * power * product * product;
      for (int a = 0; a < n_; ++a) {
        model.slope[row + a] += first * v[a];
        model.slope[column + a] += first * u[a];
        for (int b = 0; b < n_; ++b) model.curvature[row + a][column + b] = second * v[a] * u[b];
        model.curvature[row + a][column + a] += first;
        for (int b = 0; b <= a; ++b) {
          model.curvature[row + a][row + b] += second * v[a] * v[b];
          model.curvature[column + a][column + b] += second * u[a] * u[b];
        }
      }
    }
    const double length = inner(u, u);
    const double power = whole_power(length, d_ - 2);
    const double first = (1 + ridge) * d_ * power * length;
    const double second = (1 + ridge) * 2 * pairs * power;
    fit.heaviness += power * length * length;
    for (int a = 0; a < n_; ++a) {
      model.slope[row + a] += first * u[a];
      for (int b = 0; b <= a; ++b) model.curvature[row + a][row + b] += second * u[a] * u[b];
      model.curvature[row + a][row + a] += first;
    }
  }
  fit.square = std::max(fit.square + fit.heaviness, 0.0);
}

/// By the factors L D L' of the damped curvature. Returns false if that is not positive definite.
bool NewtonFitter::solve(const Model& model, int unknowns, double damping, TinyFit::Numbers& step) const {
  double diagonal = 0;
  for (int i = 0; i < unknowns; ++i) diagonal += std::abs(model.curvature[i][i]);
  Square lower;
  TinyFit::Numbers inverse_pivots;
  TinyFit::Numbers scaled_row;
  for (int i = 0; i < unknowns; ++i) {
    double pivot = model.curvature[i][i] + damping * diagonal / unknowns;
    step[i] = -model.slope[i];
    for (int j = 0; j < i; ++j) {
      double entry = model.curvature[i][j];
      for (int k = 0; k < j; ++k) entry -= scaled_row[k] * lower[j][k];
      scaled_row[j] = entry;
      lower[i][j] = entry * inverse_pivots[j];
      pivot -= entry * lower[i][j];
      step[i] -= lower[i][j] * step[j];
    }
    if (!(pivot > 0)) return false;
    inverse_pivots[i] = 1 / pivot;
  }
  for (int i = unknowns - 1; i >= 0; --i) {
    step[i] *= inverse_pivots[i];
    for (int j = i + 1; j < unknowns; ++j) step[i] -= lower[j][i] * step[j];
  }
  return true;
}

void NewtonFitter::settle(TinyFit& fit, double to_beat) {
  const int unknowns = fit.rank * n_;
  std::array<Model, 2> models;
  Model* model = models.data();
  Model* next_model = model + 1;
  look_at(fit, *model);
  fit.is_settled = false;
  double damping = newton_damping::first;
  double merit = fit.merit();
  TinyFit::Numbers step;
  for (int count = 0; count < most_newton_steps && !fit.is_settled; ++count) {
    if (solve(*model, unknowns, damping, step)) {
      TinyFit next = fit;
      double promise = 0;
      for (int i = 0; i < unknowns; ++i) {
        next.vectors[i] += step[i];
        promise -= step[i] * model->slope[i];
      }
      if (damping <= newton_damping::slight) {
        if (merit - most_gain_over_promise * promise > to_beat) return;
        next.is_settled = promise < settled_gain * fit.square + rounding_gain;
      }
      look_at(next, *next_model);
      if (const double next_merit = next.merit(); next_merit <= merit + square_noise * fit.heaviness) {
        fit = next;
        merit = next_merit;
        std::swap(model, next_model);
        damping *= newton_damping::fall;
        continue;
      }
    }
    damping = std::max(damping * newton_damping::rise, newton_damping::slight);
  }
}

void NewtonFitter::add_term(TinyFit& fit, const Points& candidates) {
  Index best = 0;
  double weight = 0;
  for (Index k = 0; k < candidates.cols(); ++k) {
    const double* point = candidates.col(k).data();
    double residual = contract(point);
    for (int i = 0, row = 0; i < fit.rank; ++i, row += n_)
      residual -= fit.signs[i] * whole_power(inner(&fit.vectors[row], point), d_);
    if (std::abs(residual) > std::abs(weight)) std::tie(best, weight) = std::pair(k, residual);
  }
  const double length = std::pow(std::abs(weight), 1.0 / d_);
  for (int a = 0; a < n_; ++a) fit.vectors[fit.rank * n_ + a] = length * candidates(a, best);
  fit.signs[fit.rank++] = std::copysign(1, weight);
}

// A term near another is lost at the fourth order of their angle, since that one then moves to their middle.
double NewtonFitter::least_share(const TinyFit& fit) const {
  double least = infinity;
  for (int i = 0, row = 0; i < fit.rank; ++i, row += n_) {
    const double* u = &fit.vectors[row];
    double share = whole_power(inner(u, u), d_);
    for (int j = 0, column = 0; j < fit.rank; ++j, column += n_) {
      const double* v = &fit.vectors[column];
      const double overlap = whole_power(inner(u, v) * inner(u, v) / (inner(u, u) * inner(v, v)), d_);
      if (j != i) share *= (1 - overlap) * (1 - overlap);
    }
    least = share > 0 ? std::min(least, share) : 0;
  }
  return least;
}

Decomposition NewtonFitter::terms_of(const TinyFit& fit) const {
  Decomposition terms{Vector(fit.rank), Matrix::Map(fit.vectors.data(), n_, fit.rank)};
  for (int i = 0; i < fit.rank; ++i) {
    const double length = terms.vectors.col(i).norm();
    // An odd power takes its sign into its vector.
    const double turn = d_ % 2 == 1 ? fit.signs[i] : 1;
    terms.weights[i] = turn * fit.signs[i] * size_ * whole_power(length, d_);
    terms.vectors.col(i) *= turn / length;
  }
  return terms;
}

}  // namespace srank::plugins
