// The closest fits of one rank that a search has met, and new starts from them.
#pragma once

#include <srank/toolkit/fit.hpp>

namespace srank::plugins {

class Pool {
 public:
  /// It takes the place of a near copy that is worse, so that no one basin fills the pool.
  void add(toolkit::Candidate fit);
  void clear() { fits_.clear(); }

  /// A random one, the closest most often; or `otherwise` if there is none.
  Decomposition draw(Random& random, const Decomposition& otherwise) const;
  /// Two different ones, of which the second may be `otherwise`.
  std::pair<Decomposition, Decomposition> draw_two(Random& random, const Decomposition& otherwise) const;

 private:
  /// The closest first.
  std::vector<toolkit::Candidate> fits_;
};

/// `kept` of the terms, heavy ones more likely than light ones, and random ones up to `rank`.
Decomposition shaken(const Decomposition& terms, Index kept, Index rank, Random& random);

/// The first terms, with a random number of those of the second that they lack.
Decomposition crossed(const Decomposition& first, const Decomposition& second, Random& random);

}  // namespace srank::plugins
