// An exact fit, in which some entries of the vectors are pinned to a multiple of their vector's largest one.
#pragma once

#include <functional>
#include <srank/tensor.hpp>

namespace srank::toolkit {

class PinnedFit {
 public:
  struct Entry {
    Index variable;
    Index term;
  };

  /// The tensor, of order 2 or more, must outlive this object. `interrupted` is asked once for each step of a fit.
  PinnedFit(const Tensor& f, Decomposition terms, std::function<bool()> interrupted);

  const Decomposition& terms() const { return terms_; }
  /// The entry over its vector's largest, as that was at the start.
  double ratio(Entry entry) const;

  /// The entries that can move, to first order, while the fit stays exact.
  std::vector<Entry> free_entries() const;

  /// Pins an entry's ratio, and fits the rest again. Returns false, with nothing changed, if no exact fit is near.
  bool pin(Entry entry, double value);

 private:
  /// For each term, the projection on the vectors that keep its pins.
  std::vector<Matrix> projections(const Matrix& pins) const;

  const Tensor& f_;
  Decomposition terms_;
  std::function<bool()> interrupted_;
  std::vector<Index> pivots_;
  /// NaN for an entry that is not pinned, and 1 at each pivot.
  Matrix pins_;
  double heaviest_allowed_;
};

}  // namespace srank::toolkit
