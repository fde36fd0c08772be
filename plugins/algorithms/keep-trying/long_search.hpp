// What the workers of one long search share: the best terms, the near misses, and the time of each kind of move.
#pragma once

#include <mutex>

#include "pool.hpp"

namespace srank::plugins {

class LongSearch {
 public:
  /// `orbits` may be null. All must outlive this object. With 0 `attempts` there is no limit.
  LongSearch(const DecomposeRequest& request, const Decomposer& algorithm, const Decomposer* orbits,
             Index attempts);

  /// The first attempts, which have all threads to themselves.
  void begin(Random& random);
  /// Makes attempts until the search is over. Several threads may.
  void work(Random& random);

  DecomposeResult result() const;

 private:
  using Candidate = toolkit::Candidate;

  /// Where an attempt starts.
  enum class Move {
    orbits,
    resume,   ///< from the best terms, until that has once come to its own end
    restart,  ///< from nothing
    shake,    ///< from a near miss, with some terms replaced and some added
    cross,    ///< from two near misses together
    walk,     ///< from a near miss with some terms replaced, and it stays at that rank
  };

  struct Account {
    Move move;
    /// Of the time, beside the others' shares.
    double share;
    /// Seconds, or with a limit on attempts their number. Infinite once the move is given up.
    double spent = 0;
    /// The seconds after which an attempt makes way for the orbits.
    double turn = 1;
  };

  struct Findings {
    Candidate result;
    /// The closest fit that it met at the rank aimed at.
    Candidate near_miss;
  };

  Account& account_of(Move move) { return accounts_[static_cast<std::size_t>(move)]; }
  bool has_orbits() { return account_of(Move::orbits).spent < infinity; }
  /// One term fewer than the best has, or as many if that does not pass.
  Index aim() const { return best_.terms.rank() - (best_.passes ? 1 : 0); }
  bool is_at_floor() const;
  bool is_over() const;

  Account* next_account();
  void attempt(Account& account, Random& random);
  DecomposeRequest request_for(Move move, Random& random) const;
  Findings search(Move move, DecomposeRequest asked, Index rank) const;
  bool take(Findings found);

  const DecomposeRequest& request_;
  const Decomposer& algorithm_;
  const Decomposer* orbits_;
  Index attempts_;

  std::mutex mutex_;
  Index begun_ = 0;
  int failures_in_a_row_ = 0;
  /// In the order of the moves.
  std::vector<Account> accounts_;
  Candidate best_;
  Pool near_misses_;
  /// What the algorithm said of the problem, if it declined it.
  std::exception_ptr refusal_;
};

}  // namespace srank::plugins
