#pragma once

#include <functional>
#include <srank/random.hpp>
#include <srank/toolkit/peaks.hpp>

#include "power_subspace.hpp"
#include "span_equations.hpp"

namespace srank::plugins {

/// Finds a low-rank tensor's vectors, as the points whose power lies in the span of its flattening. A point's
/// defect is 1 less its closeness to that span.
class VectorSearch {
 public:
  struct Options {
    /// The most starts that climb at once.
    Index starts;
    /// Whether the user has set the rank. If not, the search declines a span that holds no power.
    bool is_rank_given;
    /// The angle within which a peak is wanted.
    double precision;
  };

  VectorSearch(const Tensor& f, FlatteningSpan span, const Options& options, Random& random);

  /// As many unit vectors as the span has dimensions, or fewer if it is interrupted.
  Matrix run(Random& random, const std::function<bool()>& interrupted);

 private:
  Index missing() const { return rank_ - found_.cols(); }
  bool is_far_from_any_power(Random& random) const;
  toolkit::Peaks climb_from_new_starts(Random& random, const std::function<bool()>& interrupted) const;
  toolkit::Peaks peaks_near(const Matrix& ends) const;
  toolkit::Peaks distinct_highest_first(const toolkit::Peaks& peaks) const;
  Index count_good(const toolkit::Peaks& peaks) const;
  void settle_for(double defect);

  Options options_;
  Index rank_;
  int half_order_;
  /// The largest defect of a vector.
  double tolerance_;
  /// Only of a span without noise.
  std::optional<SpanEquations> equations_;
  PowerSubspace subspace_;
  Tensor closeness_;
  Matrix found_;
};

}  // namespace srank::plugins
