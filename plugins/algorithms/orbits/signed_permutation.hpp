#pragma once

#include <srank/random.hpp>
#include <vector>

namespace srank::plugins {

/// Uniform from 0 to count - 1.
inline Index random_below(Random& random, Index count) {
  return static_cast<Index>(random.uniform() * static_cast<double>(count));
}

/// An orthogonal map that takes each axis to an axis. It moves the 2n poles: 2i stands for e_i, and 2i + 1 for
/// -e_i.
struct SignedPermutation {
  /// The pole that each e_i goes to.
  std::vector<int> images;

  /// The identity, or minus it.
  static SignedPermutation scalar(int n, bool is_negative = false) {
    SignedPermutation g{std::vector<int>(n)};
    for (int i = 0; i < n; ++i) g.images[i] = 2 * i + (is_negative ? 1 : 0);
    return g;
  }

  static int axis_of(int pole) { return pole / 2; }
  static int sign_of(int pole) { return 1 - 2 * (pole % 2); }

  int n() const { return static_cast<int>(images.size()); }
  int operator()(int pole) const { return images[axis_of(pole)] ^ (pole % 2); }

  /// First `other`, then this.
  SignedPermutation operator*(SignedPermutation other) const {
    for (int& pole : other.images) pole = (*this)(pole);
    return other;
  }

  /// Writes the image of a vector, which must lie elsewhere.
  void move(const double* vector, double* image) const {
    for (int i = 0; i < n(); ++i) image[axis_of(images[i])] = sign_of(images[i]) * vector[i];
  }

  /// That of the matrix of this times `other`.
  int trace_with(const SignedPermutation& other) const {
    int trace = 0;
    for (int i = 0; i < n(); ++i) {
      const int pole = (*this)(other.images[i]);
      if (axis_of(pole) == i) trace += sign_of(pole);
    }
    return trace;
  }

  auto operator<=>(const SignedPermutation&) const = default;
};

}  // namespace srank::plugins
