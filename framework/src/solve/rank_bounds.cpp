#include "solve/rank_bounds.hpp"

#include <cmath>
#include <srank/monomials.hpp>

namespace srank {

double generic_rank(int n, int d) {
  if (d == 2) return n;
  const bool defective = (d == 4 && n >= 3 && n <= 5) || (d == 3 && n == 5);
  return std::ceil(Monomials::count(n, d) / n) + (defective ? 1 : 0);
}

}  // namespace srank
