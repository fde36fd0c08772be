// Losses that know a norm only by its `measure`.
#include <cmath>
#include <srank/monomials.hpp>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/linalg.hpp>

#include "kernel/solve/measure.hpp"
#include "toolkit/fitting/loss.hpp"

namespace srank::toolkit {
namespace {

/// A norm's own work is not known. A call counts as this many multiply-adds, and the second for each entry.
constexpr double work_per_call = 3e5;
constexpr double work_per_entry = 500;
/// Times the cube of a matrix's side.
constexpr double eigenvector_work = 10;
/// The gradient of a norm that is only estimated may miss <q, g> = |g| by this share.
constexpr double pairing_slack = 0.1;
/// The products of a quadratic norm are symmetric within this share.
constexpr double symmetry_slack = 1e-6;
/// The rounding of a norm, as a share of the sizes of all that cancels in it.
constexpr double relative_rounding = 1e-15;
/// The step of a central difference of powers, whose error is about its square.
constexpr double turn = 1e-5;

Tensor packed(const Tensor& g) { return Tensor::from_entries(g.n(), g.d(), g.entries()); }

class MeasuredLoss : public Loss {
 public:
  explicit MeasuredLoss(const DecomposeRequest& request)
      : request_(request), size_(measured(request.tensor, false).value) {}

  Vector sizes(const Matrix& vectors) const override {
    Vector found(vectors.cols());
    for (Index i = 0; i < found.size(); ++i) found[i] = measured(power(vectors.col(i)), false).value;
    return found;
  }

  Matrix gram(const Matrix& vectors) const override {
    const Vector own = sizes(vectors);
    return own.asDiagonal() * entrywise_power(inner_products(vectors, vectors), f().d()) * own.asDiagonal();
  }

  Peaks peaks(const DecomposeRequest& request, const Decomposition& terms, Index keep, Side side) const override {
    return draw_best(request, gradient_at(f() - terms).prepared(), keep, terms.vectors, side);
  }

  Measurement measured(const Tensor& g, bool want_gradient) const {
    return measure_scaled(request_.norm, {.tensor = g,
                                          .random = request_.random,
                                          .accuracy = 1,
                                          .interrupted = request_.interrupted,
                                          .unit = request_.unit,
                                          .search = true,
                                          .want_gradient = want_gradient});
  }

 protected:
  virtual Tensor gradient_at(const Tensor& g) const = 0;

  const Tensor& f() const { return request_.tensor; }
  Tensor power(const Vector& vector) const { return Tensor::from_powers(f().d(), Vector::Ones(1), vector); }
  double call_cost() const {
    return work_per_call + work_per_entry * std::min(f().cost(), Monomials::count(f().n(), f().d()));
  }

  /// A change of the tensor by the root of rounding times error balances the two errors of a forward difference.
  double change_for(double error) const {
    return size_ > 0 ? f().magnitude() * std::sqrt(relative_rounding * error / size_) : 0;
  }

  /// The derivative of the vector's power by one coordinate.
  Tensor turned(const Vector& vector, int coordinate) const {
    Matrix ends = vector.replicate(1, 2);
    ends(coordinate, 0) += turn;
    ends(coordinate, 1) -= turn;
    return Tensor::from_powers(f().d(), Eigen::Vector2d(0.5 / turn, -0.5 / turn), ends);
  }

 private:
  const DecomposeRequest& request_;
  double size_;
};

class GradientLoss final : public MeasuredLoss {
 public:
  using MeasuredLoss::MeasuredLoss;

  Slope at(const Decomposition& terms, int /*stage*/) const override {
    const Measurement found = measured(f() - terms, true);
    return {found.value, found.value, gradient_of(found).evaluate(terms.vectors)};
  }

  // In a quadratic norm, <a, b> = |a| <the gradient at a, b>_HS.
  Matrix gram(const Matrix& vectors) const override {
    Matrix products(vectors.cols(), vectors.cols());
    for (Index i = 0; i < products.cols(); ++i) {
      const Measurement found = measured(power(vectors.col(i)), true);
      products.col(i) = found.value * gradient_of(found).values(vectors);
    }
    const bool is_quadratic = (products - products.transpose()).norm() <= symmetry_slack * products.norm();
    return is_quadratic ? products : MeasuredLoss::gram(vectors);
  }

  double step_cost(Index /*rank*/) const override { return call_cost(); }
  double curvature_cost(Index rank) const override {
    const auto unknowns = static_cast<double>(rank * f().n());
    return unknowns * (call_cost() + eigenvector_work * unknowns * unknowns);
  }

  // The square's gradient in the tensor is 2 |g| q. Its differences give the matrix, a column at a time.
  Matrix curvature(const Decomposition& terms, const Slope& slope, int /*stage*/) const override {
    const Tensor residual = f() - terms;
    const double change = change_for(slope.error);
    const Index unknowns = terms.vectors.size();
    Matrix columns = Matrix::Zero(unknowns, unknowns);
    for (Index j = 0; j < unknowns && change > 0; ++j) {
      const Index term = j % terms.rank();
      const Tensor direction = turned(terms.vectors.col(term), static_cast<int>(j / terms.rank()));
      const double step = change / std::pow(terms.vectors.col(term).norm(), f().d() - 1);
      const Measurement found = measured(residual + direction * step, true);
      const Matrix rise =
          found.value * gradient_of(found).evaluate(terms.vectors).gradients - slope.error * slope.q.gradients;
      columns.col(j) =
          Matrix(rise * (2 * terms.weights[term] / step * terms.weights).asDiagonal()).transpose().reshaped();
    }
    // Rounding, or a corner of the norm, can leave it indefinite.
    const auto [values, vectors] = eigenpairs((columns + columns.transpose()) / 2);
    return outer_products(vectors * values.cwiseAbs().asDiagonal(), vectors);
  }

 private:
  Tensor gradient_of(const Measurement& found) const {
    return found.gradient.value_or(Tensor::zero(f().n(), f().d()));
  }
  Tensor gradient_at(const Tensor& g) const override { return gradient_of(measured(g, true)); }
};

class DifferenceLoss final : public MeasuredLoss {
 public:
  using MeasuredLoss::MeasuredLoss;

  Slope at(const Decomposition& terms, int /*stage*/) const override {
    const int d = f().d();
    const Tensor residual = packed(f() - terms);
    const double error = measured(residual, false).value;
    const double change = change_for(error);
    const auto slope_toward = [&](const Tensor& h) {
      return (measured(residual + h * change, false).value - error) / change;
    };
    Evaluation q{Vector::Zero(terms.rank()), Matrix::Zero(f().n(), terms.rank())};
    for (Index i = 0; i < terms.rank() && change > 0; ++i) {
      const Vector vector = terms.vectors.col(i);
      if (terms.weights[i] == 0) {
        q.values[i] = slope_toward(power(vector));
        continue;
      }
      for (int k = 0; k < f().n(); ++k) q.gradients(k, i) = slope_toward(turned(vector, k));
      q.values[i] = vector.dot(q.gradients.col(i)) / d;
    }
    return {error, error, std::move(q)};
  }

  double step_cost(Index rank) const override { return call_cost() * static_cast<double>(rank * f().n()); }

 private:
  Tensor gradient_at(const Tensor& g) const override {
    const Tensor residual = packed(g);
    const double error = measured(residual, false).value;
    const double change = change_for(error);
    Vector entries = residual.entries();
    Vector slopes = Vector::Zero(entries.size());
    for (Index j = 0; j < entries.size() && change > 0; ++j) {
      const double own = std::exchange(entries[j], entries[j] + change);
      slopes[j] = (measured(Tensor::from_entries(g.n(), g.d(), entries), false).value - error) / change;
      entries[j] = own;
    }
    return Tensor::from_entries(g.n(), g.d(), slopes.cwiseQuotient(Monomials(g.n(), g.d()).multiplicities()));
  }
};

}  // namespace

// The probe has a stream of its own, so that a norm without a gradient leaves the search's as it is.
std::shared_ptr<const Loss> gradient_loss(const DecomposeRequest& request) {
  Random random(0);
  const Matrix vector = random.sphere(request.tensor.n(), 1);
  const Tensor power = Tensor::from_powers(request.tensor.d(), Vector::Ones(1), vector);
  const Measurement found = request.norm.measure({.tensor = power,
                                                  .random = random,
                                                  .accuracy = 1,
                                                  .interrupted = request.interrupted,
                                                  .search = true,
                                                  .want_gradient = true});
  if (!found.gradient || std::abs(found.gradient->values(vector)[0] - found.value) > pairing_slack * found.value)
    return nullptr;
  return std::make_shared<GradientLoss>(request);
}

std::shared_ptr<const Loss> difference_loss(const DecomposeRequest& request) {
  return std::make_shared<DifferenceLoss>(request);
}

}  // namespace srank::toolkit
