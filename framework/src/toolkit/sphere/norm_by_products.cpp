#include <algorithm>
#include <cmath>
#include <map>
#include <srank/toolkit/sphere.hpp>
#include <utility>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/tensor/packed.hpp"
#include "toolkit/sphere/even_norms.hpp"

namespace srank::toolkit {
namespace {

/// As measured: the cost of one product of two coefficients, of an entry of an index table, and of a coefficient
/// of the result, for each unit of its degree.
constexpr double cost_of_product = 25;
constexpr double cost_of_table_entry = 100;
constexpr double cost_of_coefficient = 250;
/// Up to here the square of a tensor's size, to the power r / 2, stays far from underflow.
constexpr double max_product_exponent = 64;

/// Multiplies forms by their coefficients. The variables are split into a head and a tail. In the packed order,
/// the monomials with one head stand together, so two small tables say where each product goes.
class Multiplier {
 public:
  Multiplier(int n, int left_degree, int right_degree)
      : heads_(n / 2),
        tails_(n - heads_),
        left_(runs_of(left_degree)),
        right_(runs_of(right_degree)),
        result_(runs_of(left_degree + right_degree)),
        head_products_(Monomials(heads_ + 1, left_degree + right_degree).products(left_degree)),
        right_degree_(right_degree) {
    for (int i = 0; i <= left_degree; ++i) {
      for (int j = 0; j <= right_degree; ++j) tail_products_.push_back(Monomials(tails_, i + j).products(i));
    }
  }

  /// For a square, each pair of different tail degrees is taken once.
  Vector product(const Vector& left, const Vector& right, bool is_square) const {
    Vector result = Vector::Zero(result_.back().first + result_.back().size);
    for (const std::vector<Index>& batch : batches_of(left_)) {
      detail::Cutoff::poll();
      const Run& shape = left_[batch[0]];
      Lanes tails = Lanes::Zero(lanes, shape.size);
      for (Index lane = 0; lane < std::ssize(batch); ++lane)
        tails.row(lane) = left.segment(left_[batch[lane]].first, shape.size);
      Lanes sums;
      for (Index b = 0; b < std::ssize(right_); ++b) {
        const Run& other = right_[b];
        if (is_square && other.degree > shape.degree) continue;
        sums.setZero(lanes, result_[head_products_(batch[0], b)].size);
        add_products(tails, right.segment(other.first, other.size),
                     tail_products_[shape.degree * (right_degree_ + 1) + other.degree], sums);
        const double times = is_square && other.degree < shape.degree ? 2 : 1;
        for (Index lane = 0; lane < std::ssize(batch); ++lane)
          result.segment(result_[head_products_(batch[lane], b)].first, sums.cols()) += times * sums.row(lane);
      }
    }
    return result;
  }

 private:
  /// The monomials with one head, and the degree of their tails.
  struct Run {
    Index first;
    Index size;
    int degree;
  };

  /// Runs of one degree share their table, so this many go side by side for each look at it.
  static constexpr int lanes = 8;
  using Lanes = Eigen::Matrix<double, lanes, Eigen::Dynamic>;

  static std::vector<std::vector<Index>> batches_of(const std::vector<Run>& runs) {
    std::map<int, std::vector<Index>> open;
    std::vector<std::vector<Index>> batches;
    for (Index run = 0; run < std::ssize(runs); ++run) {
      std::vector<Index>& batch = open[runs[run].degree];
      if (batch.size() == lanes) batches.push_back(std::exchange(batch, {}));
      batch.push_back(run);
    }
    for (auto& [degree, batch] : open) batches.push_back(std::move(batch));
    return batches;
  }

  static void add_products(const Lanes& left, const Eigen::Ref<const Vector>& right, const Eigen::MatrixXi& places,
                           Lanes& sums) {
    for (Index j = 0; j < places.cols(); ++j) {
      const double factor = right[j];
      if (factor == 0) continue;
      for (Index i = 0; i < places.rows(); ++i) sums.col(places(i, j)) += factor * left.col(i);
    }
  }

  /// The heads are the monomials in one more variable, which stands for the whole tail.
  std::vector<Run> runs_of(int degree) const {
    const Monomials heads(heads_ + 1, degree);
    std::vector<Run> runs;
    std::vector<int> tuple(degree);
    Index first = 0;
    do {
      const auto in_tail = static_cast<int>(std::ranges::count(tuple, heads_));
      runs.push_back({first, std::lround(Monomials::count(tails_, in_tail)), in_tail});
      first += runs.back().size;
    } while (heads.next(tuple));
    return runs;
  }

  int heads_;
  int tails_;
  std::vector<Run> left_;
  std::vector<Run> right_;
  std::vector<Run> result_;
  Eigen::MatrixXi head_products_;
  int right_degree_;
  std::vector<Eigen::MatrixXi> tail_products_;
};

/// The most products that add to one coefficient of this degree: the ways to take a factor of degree d from it.
double most_additions(int n, int degree, int d) {
  const double by_exponents = std::pow(1.0 * degree / n + 1, n);
  return std::min({Monomials::count(n, d), Monomials::count(degree - d + 1, d), by_exponents});
}

/// How far `entries()` is from the true ones, in HS.
double error_of_entries(const Tensor& g) {
  double error =
      error_of_factors(g.storage()) + (2 * g.d() + 8) * unit_roundoff * radial_norm(g.storage(), g.radial());
  for (const auto& [factor, part] : g.storage().summands)
    error += factor.size() * (part->packing_error() + 2 * unit_roundoff * part->magnitude());
  return error;
}

}  // namespace

double cost_by_products(const Tensor& g, double r) {
  const int n = g.n();
  if (n < 2 || r < 4 || r > max_product_exponent || std::fmod(r, 2) != 0) return infinity;
  const int last_degree = static_cast<int>(r) / 2 * g.d();
  if (!can_pack(n, last_degree)) return infinity;
  double cost = cost_of_coefficient * last_degree * Monomials::count(n, last_degree);
  for (const Summand& summand : g.storage().summands) cost += summand.part->packing_cost();
  for (int degree = g.d(); degree < last_degree; degree += g.d()) {
    const auto pairs = [&](int variables) {
      return Monomials::count(variables, degree) * Monomials::count(variables, g.d());
    };
    const double table_entries = pairs(n / 2 + 1) + pairs(n - n / 2 + 1);
    if (table_entries * bytes_per_packed_entry > available_memory()) return infinity;
    cost += cost_of_product * pairs(n) / (degree == g.d() ? 2 : 1) +
            cost_of_table_entry * (degree + g.d()) * table_entries;
  }
  return cost;
}

// The HS norm of a product is at most the product of the norms (Bombieri), also with each coefficient made
// positive. So each multiplication of tensors at unit length adds an error of a few roundings in HS.
Interval norm_by_products(const Tensor& g, double r) {
  const int n = g.n();
  const int d = g.d();
  const int power = static_cast<int>(r) / 2;
  const Vector entries = g.entries();
  const double size = packed_norm(n, d, entries);
  const double first_error = error_of_entries(g) + 4 * unit_roundoff * size;
  if (size == 0) return {0, 0, first_error};

  const Vector coefficients = (entries / size).cwiseProduct(Monomials(n, d).multiplicities());
  Vector product = coefficients;
  double roundings = 4;
  for (int degree = d; degree < power * d; degree += d) {
    product = Multiplier(n, degree, d).product(product, coefficients, degree == d);
    roundings += most_additions(n, degree + d, d) + 2;
  }
  product.array() /= Monomials(n, power * d).multiplicities().array();
  const Interval l2 = l2_norm(packed_tensor(n, power * d, std::move(product), roundings * unit_roundoff));

  // No tensor of norm 1 in HS has a larger L_2 norm than |x|^d, and the same argument serves its powers.
  const int even_degree = power * d / 2 * 2;
  const auto over_hs = static_cast<double>(std::exp(log_sphere_moment(n, even_degree) / r)) * (1 + 1e-6);
  const auto root = [&](double value) { return size * std::pow(value, 1.0 / power); };
  const double error = over_hs * first_error + (8 + std::abs(std::log(l2.upper))) * unit_roundoff * root(l2.upper);
  return {root(l2.value), std::max(0.0, root(l2.lower) - error), root(l2.upper) + error};
}

}  // namespace srank::toolkit
