// The checks, which trust nothing that a search has found. They take tensors of moderate size.
#pragma once

#include "kernel/checks/certificate.hpp"

namespace srank::proof {

/// A claim allows for rounding twice over, so that it passes a check that rounds the other way.
enum class Purpose { check = 1, claim = 2 };

inline double rounding_for(Purpose purpose, double rounding) { return static_cast<int>(purpose) * rounding; }

/// A witness that misses its defining equations by more than this share proves nothing: it is another tensor's.
inline constexpr double max_misfit = 1e-9;

/// How far the columns are from orthonormal.
double skew_of_columns(const Matrix& columns);
/// Whether each has unit length, up to max_misfit.
bool are_unit_columns(const Matrix& columns);

/// An even form whose largest value on its sphere, or largest absolute value for even d, is `shrink` |g|_inf:
/// g times a new last variable if d is odd, and times |x|^(2 level).
struct EvenForm {
  Tensor tensor;
  double shrink;
  /// A bound on the rounding of its values.
  double error;
};

EvenForm even_form(const Tensor& g, int level);

/// The bound on |g|_inf that the matrices prove. Infinite if they do not fit.
double proved_bound(const EvenForm& form, const BlockMatrices& matrices, Purpose purpose);

/// The interval for the largest f, if it `is_signed`, or else |f|: from its value at a unit vector, less the
/// rounding, to an upper end that the caller has proved.
Measurement attained_at(const Tensor& f, const Vector& point, bool is_signed, double upper,
                        const std::string& method);

/// From the tail of the plain flattening's spectrum, for a norm that is at least `factor` times HS. Nothing where
/// the flattening is too large.
SRANK_API std::optional<Index> flattening_floor(const Tensor& tensor, double epsilon, double factor);

/// Entry k is a lower bound on the distance from f to the sums of k terms, in the witness's norm. The entries
/// fall, and there are none if the witness does not fit.
Vector proved_distances(const Tensor& f, const FloorWitness& witness, Purpose purpose);

/// A bound on the error of a value at a point that was computed, and then brought to unit length.
double error_at_a_point(const Tensor& f);

/// At the unit vectors with these angles from the plane's first column toward its second.
Vector values_on_circle(const Tensor& f, const Matrix& plane, const Vector& angles);

/// Up to here the moments of a pairing keep eight digits in a double.
inline constexpr double max_pairing_power = 1e5;

/// A matrix with this many rows has its eigenvalues within about a second.
inline constexpr int max_eigenvalue_rows = 2000;

/// Whether f's slices and their eigenvalues can be had.
SRANK_API bool can_slice(const Tensor& f);

/// The floor that a witness gives at this tolerance in its norm, with its certificate.
RankFloor claim_floor(const Tensor& f, double epsilon, FloorWitness witness);

}  // namespace srank::proof
