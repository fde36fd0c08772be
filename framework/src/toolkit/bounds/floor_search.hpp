// To rule out k terms, the search lowers the sum of the largest squared singular values that k terms could take
// away. The matrix that does it for one k is the start for the next.
#pragma once

#include <srank/norm.hpp>

#include "toolkit/bounds/gram_search.hpp"

namespace srank::proof {

/// A search sees squares, and so nothing below this share of the tensor.
inline constexpr double least_visible_share = 1e-7;

class FloorSearch {
 public:
  /// The family is of a tensor at unit length, and `tolerance` is in those units. Its penalty, and the sum of the
  /// k `rank_of_a_term` largest squares, must be minus a lower bound on the squared distance to k terms.
  FloorSearch(const FloorRequest& request, Blocks blocks, const Family& family, double tolerance, Vector start,
              Index rank_of_a_term = 1);

  /// `spectrum` is that of the start. The best point holds at every moment, so this may be left halfway.
  void run(const Vector& spectrum);

  Index floor() const { return floor_; }
  const Vector& best() const { return best_; }
  bool has_ended() const { return has_ended_; }

 private:
  Index floor_at(const SpectralSum& here) const;
  /// The least number of terms whose matrix can have this rank.
  Index terms_for(Index rank) const { return (rank + rank_of_a_term_ - 1) / rank_of_a_term_; }

  const FloorRequest& request_;
  Blocks blocks_;
  const Family& family_;
  Index rank_of_a_term_;
  Budget budget_;
  double goal_;
  Vector best_;
  Index floor_ = 0;
  bool has_ended_ = false;
};

}  // namespace srank::proof
