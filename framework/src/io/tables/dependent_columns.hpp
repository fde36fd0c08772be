// Columns that are dependent up to their rounding, which whitening would blow up into a direction of its own.
#pragma once

#include "io/tables/samples.hpp"

namespace srank {

/// The standard deviation of each column's rounding errors, as the digits of its numbers show them.
Vector rounding_deviations(const SampleTable& table);

/// Throws InputError, naming the columns to drop, if some principal axes of the samples hold nothing but rounding.
/// `deviations` are those along the axes, rising, and `rounding` is in the same units.
void require_independent(const SampleTable& table, const Matrix& axes, const Vector& deviations, Vector rounding,
                         const Source& source);

}  // namespace srank
