#include "group.hpp"

#include <algorithm>
#include <cmath>

namespace srank::plugins {
namespace {

/// Each step takes the best of several symmetries: at most this many, with at most this many look-ups in all.
constexpr double most_candidates = 256;
constexpr double most_lookups = 2e5;
/// A step is given up after this many draws that bring none.
constexpr int most_failures = 30;
/// A symmetry of a higher order than this has powers that serve as well.
constexpr std::size_t longest_cycle = 2048;

/// The powers of g that start new cosets of the group.
using Extension = std::vector<SignedPermutation>;

/// What a new symmetry should make of each generator: mostly itself, and else minus it or any other element.
std::vector<Conjugation> random_conditions(const Group& group, Random& random) {
  const SignedPermutation minus = SignedPermutation::scalar(group.elements[0].n(), true);
  const double share_moved = random.uniform();
  std::vector<Conjugation> conditions;
  for (const SignedPermutation& h : group.generators) {
    SignedPermutation image = h;
    if (random.uniform() < share_moved) {
      const bool turns_sign = group.scalars == 2 && random.uniform() < 0.5;
      image = turns_sign ? minus * h : group.elements[random_below(random, std::ssize(group.elements))];
    }
    conditions.push_back({h, std::move(image)});
  }
  return conditions;
}

/// By a random power of g that multiplies the order by at most `room`. Empty if there is none.
Extension extension_by(const Group& group, const SignedPermutation& g, Index room, Random& random) {
  std::vector<SignedPermutation> powers{g};
  while (!std::ranges::binary_search(group.elements, powers.back())) {
    if (powers.size() == longest_cycle) return {};
    powers.push_back(g * powers.back());
  }
  const Index order = std::ssize(powers);
  std::vector<Index> factors;
  for (Index factor = 2; factor <= std::min(order, room); ++factor) {
    if (order % factor == 0) factors.push_back(factor);
  }
  if (factors.empty()) return {};
  const Index step = order / factors[random_below(random, std::ssize(factors))];
  Extension extension;
  for (Index exponent = step; exponent < order; exponent += step) extension.push_back(powers[exponent - 1]);
  return extension;
}

/// The mean of trace^2 over the new elements. Small traces leave few invariant forms, and so few equations to
/// meet. Most symmetries of a large group move only a few variables, and gain little.
double mean_square_trace(const Group& group, const Extension& extension) {
  double sum = 0;
  for (const SignedPermutation& g : extension) {
    for (const SignedPermutation& h : group.elements) {
      const double trace = g.trace_with(h);
      sum += trace * trace;
    }
  }
  return sum / static_cast<double>(extension.size() * group.elements.size());
}

Extension best_extension(const Symmetries& symmetries, const Group& group, int candidates, Index room,
                         Random& random) {
  Extension best;
  double least = infinity;
  for (int failures = 0; candidates > 0 && failures < most_failures && least > 0;) {
    const auto g = symmetries.draw(random, random_conditions(group, random));
    Extension extension = g ? extension_by(group, *g, room, random) : Extension();
    if (extension.empty()) {
      ++failures;
      continue;
    }
    --candidates;
    if (const double score = mean_square_trace(group, extension); score < least) {
      least = score;
      best = std::move(extension);
    }
  }
  return best;
}

}  // namespace

Group random_group(const Symmetries& symmetries, int n, int d, Index wanted, Index most, Random& random) {
  Group group{.elements = {SignedPermutation::scalar(n)}, .scalars = d % 2 == 0 ? 2 : 1};
  if (group.scalars == 2) group.elements.push_back(SignedPermutation::scalar(n, true));
  const double affordable = std::clamp(most_lookups / symmetries.draw_cost(), 2.0, most_candidates);
  const auto candidates = static_cast<int>(std::pow(affordable, random.uniform()));
  while (group.order() < wanted) {
    const Extension extension = best_extension(symmetries, group, candidates, most / group.order(), random);
    if (extension.empty()) break;
    const std::vector<SignedPermutation> subgroup = group.elements;
    for (const SignedPermutation& g : extension) {
      for (const SignedPermutation& h : subgroup) group.elements.push_back(g * h);
    }
    std::sort(group.elements.begin(), group.elements.end());
    group.generators.push_back(extension[0]);
  }
  return group;
}

}  // namespace srank::plugins
