#include "norms/shared/exact_lr.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/importance.hpp"
#include "common/linalg.hpp"
#include "norms/shared/power_mean.hpp"

namespace srank::plugins {
namespace {

constexpr Index batch_nodes = 2048;
constexpr double max_line_nodes = 1500;

long double l2_leading_coefficient(int n, int d) {
  long double coefficient = 1;
  for (int i = 0; i < d; ++i) coefficient *= (i + 1.0L) / (n + 2.0L * i);
  return coefficient;
}

struct LineRule {
  Vector nodes;
  Vector weights;
};

/// Gauss's rule for one coordinate of the sphere in R^dimension, from its Jacobi matrix (Golub and Welsch).
LineRule gegenbauer_rule(int dimension, Index size) {
  const double order = (dimension - 2) / 2.0;
  Matrix jacobi = Matrix::Zero(size, size);
  for (Index i = 1; i < size; ++i) {
    const auto k = static_cast<double>(i);
    jacobi(i, i - 1) = std::sqrt(k * (k + 2 * order - 1) / (4 * (k + order) * (k + order - 1)));
  }
  const auto [nodes, vectors] = eigenpairs(jacobi);
  return {nodes, vectors.row(0).cwiseAbs2()};
}

/// Equal steps on half the circle: an even function needs only one of each pair of antipodes.
WeightedPoints half_circle(Index size) {
  const Eigen::ArrayXd angles = Eigen::ArrayXd::LinSpaced(size, 0, static_cast<double>(size - 1)) *
                                (std::numbers::pi / static_cast<double>(size));
  WeightedPoints rule{Matrix(2, size), Vector::Constant(size, 1 / static_cast<double>(size))};
  rule.points << angles.cos().transpose(), angles.sin().transpose();
  return rule;
}

/// A stored rule for the first coordinates, and one line rule for each of the others.
class ProductRule {
 public:
  ProductRule(int n, Index size) : n_(n), core_(half_circle(size)) {
    for (int dimension = 3; dimension <= n; ++dimension) {
      lines_.push_back(gegenbauer_rule(dimension, size));
      if (lines_.size() > 1 || core_.weights.size() * size > batch_nodes) continue;
      core_ = slices(0, size, dimension);
      lines_.clear();
    }
    for (const LineRule& line : lines_) slice_count_ *= line.nodes.size();
    slices_per_batch_ = std::max<Index>(1, batch_nodes / core_.weights.size());
  }

  Index batches() const { return (slice_count_ + slices_per_batch_ - 1) / slices_per_batch_; }

  WeightedPoints batch(Index number) const {
    const Index first = number * slices_per_batch_;
    return slices(first, std::min(slices_per_batch_, slice_count_ - first), n_);
  }

 private:
  /// Each slice is the core, shrunk to fit under one choice of the other coordinates.
  WeightedPoints slices(Index first, Index count, int dimension) const {
    const Index width = core_.weights.size();
    WeightedPoints rule{Matrix(dimension, count * width), Vector(count * width)};
    Vector outer(lines_.size());
    for (Index slice = 0; slice < count; ++slice) {
      double radius = 1;
      double weight = 1;
      Index digits = first + slice;
      for (Index level = outer.size() - 1; level >= 0; --level) {
        const LineRule& line = lines_[level];
        const Index node = digits % line.nodes.size();
        digits /= line.nodes.size();
        outer[level] = radius * line.nodes[node];
        radius *= std::sqrt((1 - line.nodes[node]) * (1 + line.nodes[node]));
        weight *= line.weights[node];
      }
      auto points = rule.points.middleCols(slice * width, width);
      for (Index row = 0; row < core_.points.rows(); ++row) points.row(row) = radius * core_.points.row(row);
      for (Index row = 0; row < outer.size(); ++row) points.row(core_.points.rows() + row).setConstant(outer[row]);
      rule.weights.segment(slice * width, width) = weight * core_.weights;
    }
    return rule;
  }

  int n_;
  WeightedPoints core_;
  std::vector<LineRule> lines_;
  Index slice_count_ = 1;
  Index slices_per_batch_ = 1;
};

}  // namespace

double l2_over_hs(int n, int d) { return static_cast<double>(std::sqrt(l2_leading_coefficient(n, d))); }

Interval l2_norm(const Tensor& g) {
  long double coefficient = l2_leading_coefficient(g.n(), g.d());
  Eigen::Array<long double, 3, 1> squares = Eigen::Array<long double, 3, 1>::Zero();
  Tensor trace = g;
  for (int j = 1;; ++j) {
    const Interval size = trace.hs_bounds();
    squares += coefficient * Eigen::Array<long double, 3, 1>(size.value, size.lower, size.upper).square();
    if (trace.d() < 2) break;
    coefficient *= trace.d() * (trace.d() - 1.0L) / (4.0L * j * j);
    trace = trace.trace();
  }
  const Eigen::Array3d roots = squares.sqrt().cast<double>();
  return {roots[0], roots[1], roots[2]};
}

double quadrature_cost(const Tensor& g, double r) {
  const double size = r * g.d() / 2 + 1;
  if (std::fmod(r, 2) != 0 || size > max_line_nodes) return infinity;
  return std::pow(size, g.n() - 1) * (g.cost() + 30 * g.n()) + 10 * g.n() * std::pow(size, 3);
}

std::optional<Interval> quadrature_norm(const Tensor& g, double r, const std::function<bool()>& interrupted) {
  if (g.n() == 1) return g.hs_bounds();
  const ProductRule rule(g.n(), std::lround(r * g.d() / 2) + 1);
  PowerSums total{r};
  // Partial sums are added in a fixed order, so the number of threads does not change the result.
  for (Index first = 0; first < rule.batches(); first += 256) {
    if (first > 0 && interrupted()) return std::nullopt;
    std::vector<PowerSums> parts(std::min<Index>(256, rule.batches() - first));
#pragma omp parallel for schedule(dynamic) if (parts.size() > 1)
    for (std::size_t part = 0; part < parts.size(); ++part) {
      const auto [points, weights] = rule.batch(first + static_cast<Index>(part));
      parts[part] = PowerSums::of(g.values(points), weights, r);
    }
    PowerSums round{r};
    for (const PowerSums& part : parts) round.add(part);
    total.add(round);
  }
  const double value = total.root(total.sum);
  const double error = g.rounding() + 1e-12 * value;
  return Interval{value, std::max(0.0, value - error), value + error};
}

double barvinok_factor(int n, int d, double r) {
  const double degree = r * d / 2;
  return std::exp((std::lgamma(degree + n) - std::lgamma(degree + 1) - std::lgamma(n)) / r) * (1 + 1e-9);
}

}  // namespace srank::plugins
