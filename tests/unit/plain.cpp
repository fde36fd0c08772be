#include "plain.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace plain {
namespace {

std::vector<int> indices_of(Index cell, int n, int d) {
  std::vector<int> indices(d);
  for (int& index : indices) {
    index = static_cast<int>(cell % n);
    cell /= n;
  }
  return indices;
}

/// Averages over the cells that share a sorted tuple.
Array symmetrized(Array array) {
  std::map<std::vector<int>, std::vector<Index>> orbits;
  for (Index cell = 0; cell < array.cells.size(); ++cell) {
    std::vector<int> tuple = indices_of(cell, array.n, array.d);
    std::sort(tuple.begin(), tuple.end());
    orbits[tuple].push_back(cell);
  }
  for (const auto& [tuple, cells] : orbits) array.cells(cells).setConstant(array.cells(cells).mean());
  return array;
}

Pair radial_pair(int n, int d, double radial) {
  Array array = array_of(n, d, {});
  for (Index cell = 0; cell < array.cells.size(); ++cell) {
    const std::vector<int> indices = indices_of(cell, n, d);
    bool is_paired = true;
    for (int i = 0; i < d; i += 2) is_paired = is_paired && indices[i] == indices[i + 1];
    array.cells[cell] = is_paired ? radial : 0;
  }
  return {Tensor::from_powers(d, Vector(0), Matrix(n, 0), radial), symmetrized(array)};
}

Pair sparse_pair(int n, int d, Random& random) {
  Eigen::MatrixXi tuples(d, 5);
  for (int& index : tuples.reshaped()) index = static_cast<int>(random() % n);
  const Vector entries = random.normal(5, 1);
  Array array = array_of(n, d, {});
  for (Index cell = 0; cell < array.cells.size(); ++cell) {
    const std::vector<int> indices = indices_of(cell, n, d);
    for (Index i = 0; i < 5; ++i) {
      if (std::is_permutation(indices.begin(), indices.end(), &tuples(0, i))) array.cells[cell] += entries[i];
    }
  }
  return {Tensor::from_sparse(n, tuples, entries), array};
}

}  // namespace

Vector Array::contracted(const Vector& x, int times) const {
  Vector rest = cells;
  for (int i = 0; i < times; ++i) rest = (rest.reshaped(n, rest.size() / n).transpose().lazyProduct(x)).eval();
  return rest;
}

double Array::lr_norm(int r) const {
  using Polynomial = std::map<std::vector<int>, long double>;
  Polynomial f;
  for (Index cell = 0; cell < cells.size(); ++cell) {
    std::vector<int> exponents(n);
    for (const int index : indices_of(cell, n, d)) ++exponents[index];
    f[exponents] += cells[cell];
  }
  Polynomial power{{std::vector<int>(n), 1}};
  for (int i = 0; i < r; ++i) {
    Polynomial next;
    for (const auto& [left, a] : power) {
      for (const auto& [right, b] : f) {
        std::vector<int> sum = left;
        for (int k = 0; k < n; ++k) sum[k] += right[k];
        next[sum] += a * b;
      }
    }
    power = next;
  }
  long double mean = 0;
  for (auto [exponents, term] : power) {
    for (const int exponent : exponents)
      term *= exponent % 2 == 1 ? 0 : std::tgamma((exponent + 1) / 2.0L) / std::tgamma(0.5L);
    mean += term * std::tgamma(n / 2.0L) / std::tgamma((n + r * d) / 2.0L);
  }
  return std::pow(static_cast<double>(std::max(mean, 0.0L)), 1.0 / r);
}

Array array_of(int n, int d, const srank::Decomposition& terms) {
  Array array{n, d, Vector::Zero(std::lround(std::pow(n, d)))};
  for (Index cell = 0; cell < array.cells.size(); ++cell) {
    for (Index i = 0; i < terms.rank(); ++i) {
      double product = terms.weights[i];
      for (const int index : indices_of(cell, n, d)) product *= terms.vectors(index, i);
      array.cells[cell] += product;
    }
  }
  return array;
}

Pair random_pair(int n, int d, int storage, Random& random) {
  if (storage == powers) {
    const Index count = 1 + static_cast<Index>(random() % 9);
    const srank::Decomposition terms{random.normal(count, 1), random.normal(n, count) / std::sqrt(n)};
    return {Tensor::from_powers(d, terms.weights, terms.vectors), array_of(n, d, terms)};
  }
  if (storage == packed) {
    const Array array = symmetrized({n, d, random.normal(std::lround(std::pow(n, d)), 1)});
    return {Tensor::from_array(n, d, array.cells), array};
  }
  if (storage == sparse) return sparse_pair(n, d, random);
  Pair sum = d % 2 == 0 ? radial_pair(n, d, 0.3) : sparse_pair(n, d, random);
  for (const int part : {powers, sparse, random() % 2 == 0 ? packed : powers}) {
    const Pair other = random_pair(n, d, part, random);
    sum = {sum.tensor - 0.5 * other.tensor, {n, d, sum.array.cells - 0.5 * other.array.cells}};
  }
  return sum;
}

bool near(double a, double b, double relative) {
  return std::abs(a - b) <= relative * std::max(std::abs(a), std::abs(b));
}

Matrix gradient_by_differences(srank::toolkit::Objective& objective, const Matrix& point) {
  constexpr double step = 1e-6;
  const auto value_at = [&](Index unknown, double shift) {
    Matrix moved = point;
    Matrix unused;
    moved(unknown) += shift;
    return objective.evaluate(moved, unused).value;
  };
  Matrix gradient(point.rows(), point.cols());
  for (Index i = 0; i < point.size(); ++i) gradient(i) = (value_at(i, step) - value_at(i, -step)) / (2 * step);
  return gradient;
}

}  // namespace plain
