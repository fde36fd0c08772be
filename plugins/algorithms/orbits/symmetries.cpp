#include "symmetries.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// Entries that differ by less than this share of the largest count as equal.
constexpr double entry_tolerance = 1e-11;
/// A draw gives up after this many choices for each pair of variables. Most that succeed need one or two.
constexpr Index choices_per_pair = 20;

std::vector<int> levels_of(const Vector& entries) {
  const Vector sizes = entries.cwiseAbs();
  std::vector<Index> falling = toolkit::largest(sizes, sizes.size());
  const double tolerance = entry_tolerance * sizes.maxCoeff();
  std::vector<int> levels(sizes.size());
  int level = 0;
  double last = infinity;
  for (const Index i : falling) {
    if (sizes[i] <= tolerance) break;
    if (last - sizes[i] > tolerance) ++level;
    last = sizes[i];
    levels[i] = entries[i] > 0 ? level : -level;
  }
  return levels;
}

/// Sums of these tell multisets apart. Two that happen to agree only cost time.
std::uint64_t colour(std::uint64_t level, std::uint64_t count, std::uint64_t other_count) {
  constexpr std::uint64_t odd_mixer = 0x9e3779b97f4a7c15;
  const std::uint64_t word = ((level * odd_mixer + count) * odd_mixer + other_count) * odd_mixer;
  return word ^ (word >> 32U);
}

}  // namespace

class Symmetries::Backtracking {
 public:
  Backtracking(const Symmetries& tensor, const std::vector<Conjugation>& conditions, Random& random)
      : tensor_(tensor),
        conditions_(conditions),
        random_(random),
        g_{std::vector<int>(tensor.n_, unset)},
        is_taken_(tensor.n_),
        moved_(tensor.tuples_.rows()),
        choices_left_(choices_per_pair * tensor.n_ * tensor.n_) {}

  std::optional<SignedPermutation> find() { return completes() ? std::optional(g_) : std::nullopt; }

 private:
  static constexpr int unset = -1;

  bool is_set(int variable) const { return g_.images[variable] != unset; }

  bool completes() {
    const auto next = std::ranges::find_if(tensor_.order_, [&](int variable) { return !is_set(variable); });
    if (next == tensor_.order_.end()) return true;
    std::vector<int> poles;
    for (int pole = 0; pole < 2 * tensor_.n_; ++pole) {
      if (!is_taken_[SignedPermutation::axis_of(pole)]) poles.push_back(pole);
    }
    const std::size_t depth = trail_.size();
    for (; !poles.empty() && choices_left_ > 0; poles.pop_back()) {
      std::swap(poles[random_below(random_, std::ssize(poles))], poles.back());
      --choices_left_;
      if (sends(2 * *next, poles.back()) && follows_conditions(depth) && completes()) return true;
      for (; trail_.size() > depth; trail_.pop_back()) {
        is_taken_[SignedPermutation::axis_of(g_.images[trail_.back()])] = false;
        g_.images[trail_.back()] = unset;
      }
    }
    return false;
  }

  /// One image fixes those of a whole orbit: g(h p) = image(g p).
  bool follows_conditions(std::size_t depth) {
    for (std::size_t done = depth; done < trail_.size(); ++done) {
      const int pole = 2 * trail_[done];
      for (const auto& [h, image] : conditions_) {
        if (!sends(h(pole), image(g_(pole)))) return false;
      }
    }
    return true;
  }

  /// Sets the image of a pole, and returns whether that fits all that is set.
  bool sends(int pole, int image) {
    const int variable = SignedPermutation::axis_of(pole);
    const int target = SignedPermutation::axis_of(image);
    if (is_set(variable)) return g_(pole) == image;
    if (is_taken_[target]) return false;
    g_.images[variable] = image ^ (pole % 2);
    is_taken_[target] = true;
    trail_.push_back(variable);
    const auto keeps_colour = [&](int other) {
      return tensor_.pair_colours_(other, variable) ==
             tensor_.pair_colours_(SignedPermutation::axis_of(g_.images[other]), target);
    };
    return std::ranges::all_of(trail_, keeps_colour) &&
           std::ranges::all_of(tensor_.columns_of_[variable], [&](Index column) { return keeps_entry(column); });
  }

  /// True too if it cannot be told yet. A map that keeps all these entries also keeps the zeros.
  bool keeps_entry(Index column) {
    const std::span<const int> tuple(&tensor_.tuples_(0, column), moved_.size());
    int sign = 1;
    for (std::size_t i = 0; i < tuple.size(); ++i) {
      if (!is_set(tuple[i])) return true;
      moved_[i] = SignedPermutation::axis_of(g_.images[tuple[i]]);
      sign *= SignedPermutation::sign_of(g_.images[tuple[i]]);
    }
    std::sort(moved_.begin(), moved_.end());
    return tensor_.levels_[tensor_.monomials_.index(moved_)] ==
           sign * tensor_.levels_[tensor_.monomials_.index(tuple)];
  }

  const Symmetries& tensor_;
  const std::vector<Conjugation>& conditions_;
  Random& random_;
  SignedPermutation g_;
  std::vector<bool> is_taken_;
  /// The variables that are set, in that order.
  std::vector<int> trail_;
  std::vector<int> moved_;
  Index choices_left_;
};

Symmetries::Symmetries(const Tensor& f)
    : n_(f.n()), monomials_(f.n(), f.d()), levels_(levels_of(f.entries())), columns_of_(f.n()) {
  tuples_.resize(f.d(), std::ssize(levels_) - std::ranges::count(levels_, 0));
  pair_colours_.setZero(n_, n_);
  std::vector<int> tuple(f.d());
  Index column = 0;
  for (const int level : levels_) {
    if (level != 0) {
      std::copy(tuple.begin(), tuple.end(), &tuples_(0, column));
      for (const int variable : tuple) {
        std::vector<Index>& columns = columns_of_[variable];
        if (columns.empty()) order_.push_back(variable);
        if (!columns.empty() && columns.back() == column) continue;
        columns.push_back(column);
        for (const int other : tuple) {
          pair_colours_(variable, other) +=
              colour(std::abs(level), std::ranges::count(tuple, variable), std::ranges::count(tuple, other));
        }
      }
      ++column;
    }
    monomials_.next(tuple);
  }
  for (int variable = 0; variable < n_; ++variable) {
    if (columns_of_[variable].empty()) order_.push_back(variable);
  }
}

std::optional<SignedPermutation> Symmetries::draw(Random& random,
                                                  const std::vector<Conjugation>& conditions) const {
  return Backtracking(*this, conditions, random).find();
}

}  // namespace srank::plugins
