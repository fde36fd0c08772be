#pragma once

#include <srank/random.hpp>

namespace srank::toolkit {

/// A few unit vectors near the terms of a tensor of which only these entries are known, for d >= 2. Its cost
/// follows their number.
Matrix spectral_starts(int n, const Eigen::MatrixXi& tuples, const Vector& entries, Random& random);

}  // namespace srank::toolkit
