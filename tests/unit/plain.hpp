// Slow, plain arithmetic on full arrays, to check the kernel against. And random tensors of every storage.
#pragma once

#include <srank/srank.hpp>
#include <srank/toolkit/minimize.hpp>

namespace plain {

using srank::Index;
using srank::Matrix;
using srank::Random;
using srank::Tensor;
using srank::Vector;

struct Array {
  int n;
  int d;
  Vector cells;

  /// The array contracted with x, `times` times.
  Vector contracted(const Vector& x, int times) const;
  double value(const Vector& x) const { return contracted(x, d)[0]; }
  Vector gradient(const Vector& x) const { return d * contracted(x, d - 1); }
  /// For even r: the sphere's moments of the monomials of f^r, one by one.
  double lr_norm(int r) const;
};

Array array_of(int n, int d, const srank::Decomposition& terms);

/// One tensor, as the kernel holds it and as its array, each built apart from the other.
struct Pair {
  Tensor tensor;
  Array array;
};

enum Storage { powers, packed, sparse, mixed, storage_count };

Pair random_pair(int n, int d, int storage, Random& random);

/// By central differences of the objective's value alone.
Matrix gradient_by_differences(srank::toolkit::Objective& objective, const Matrix& point);

bool near(double a, double b, double relative = 1e-12);

}  // namespace plain
