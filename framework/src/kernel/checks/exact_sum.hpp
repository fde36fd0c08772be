// Whether a form is exactly a sum of powers of given whole vectors. No step rounds.
#pragma once

#include <srank/io.hpp>

#include "kernel/tensor/part.hpp"

namespace srank::proof {

struct ExactSum {
  ExactTerms exact;
  /// The same terms in doubles, with unit vectors.
  Decomposition rounded;
};

/// The terms, in the order of the columns and without those of weight zero. Nothing if no weights give the form.
/// The columns must hold whole numbers below 2^53.
SRANK_API std::optional<ExactSum> exact_sum(const ExactPolynomial& form, int d, const Matrix& vectors);

}  // namespace srank::proof
