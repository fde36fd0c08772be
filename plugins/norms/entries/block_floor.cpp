#include "block_floor.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <srank/monomials.hpp>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// A search holds a number for each cell of the flattening, and passes over them this often.
constexpr double most_cells = 2e7;
constexpr double passes_per_search = 10;
/// A cell of a block costs as much as this many multiply-adds, beside those of the singular values.
constexpr double work_per_cell = 100;
/// The first searches are always made. Later ones seldom find a better block.
constexpr int least_searches = 1;
constexpr int usual_searches = 8;
constexpr int most_searches = 200;
/// Each block that is tried has this many times the rows of the last.
constexpr double block_growth = 1.2;

struct Block {
  std::vector<Index> rows;
  std::vector<Index> columns;

  Index shorter_side() const { return std::min(std::ssize(rows), std::ssize(columns)); }
};

class KnownFlattening {
 public:
  KnownFlattening(const Tensor& f, const NormFormula& formula)
      : formula_(formula),
        entries_(f.entries_at(formula.tuples)),
        row_counts_(Monomials(f.n(), f.d() / 2).multiplicities()),
        column_counts_(Monomials(f.n(), f.d() - f.d() / 2).multiplicities()) {
    const Monomials monomials(f.n(), f.d());
    std::vector<int> positions(monomials.size(), unknown);
    for (int j = 0; j < formula.tuples.cols(); ++j)
      positions[monomials.index({&formula.tuples(0, j), static_cast<std::size_t>(f.d())})] = j;
    places_ = monomials.products(f.d() / 2).unaryExpr([&](int monomial) { return positions[monomial]; });
  }

  /// Adds the row that keeps the most columns, again and again. Gives the blocks on the way that no row extends.
  std::vector<Block> greedy_blocks(Random& random) const {
    Block block{{}, std::vector<Index>(places_.cols())};
    std::iota(block.columns.begin(), block.columns.end(), 0);
    // The known cells of each row among the block's columns, with a fraction that breaks ties. Negative once it is
    // taken.
    Vector scores = (places_.array() != unknown).rowwise().count().cast<double>();
    for (double& score : scores) score += random.uniform();
    std::vector<Block> blocks;
    Index row = static_cast<Index>(random() % static_cast<std::uint64_t>(places_.rows()));
    do {
      block.rows.push_back(row);
      scores[row] = -1;
      std::erase_if(block.columns, [&](Index column) {
        if (places_(row, column) != unknown) return false;
        scores.array() -= (places_.col(column).array() != unknown).cast<double>();
        return true;
      });
      const bool is_maximal = scores.maxCoeff(&row) < static_cast<double>(block.columns.size());
      const double fewest_rows =
          blocks.empty() ? 0 : block_growth * static_cast<double>(blocks.back().rows.size());
      const bool is_last_wide_one =
          scores[row] < static_cast<double>(block.rows.size() + 1) && block.rows.size() <= block.columns.size();
      if (is_maximal && !block.columns.empty() &&
          (static_cast<double>(block.rows.size()) >= fewest_rows || is_last_wide_one))
        blocks.push_back(block);
    } while (scores[row] >= 1);
    return blocks;
  }

  /// How many singular values must stay, if the rest are to lie within epsilon in the norm.
  Index floor(const Block& block, double epsilon) const {
    Matrix matrix(block.rows.size(), block.columns.size());
    std::map<int, double> cell_counts;
    for (Index j = 0; j < matrix.cols(); ++j) {
      for (Index i = 0; i < matrix.rows(); ++i) {
        const int place = places_(block.rows[i], block.columns[j]);
        const double cells = row_counts_[block.rows[i]] * column_counts_[block.columns[j]];
        matrix(i, j) = std::sqrt(cells) * entries_.values[place];
        cell_counts[place] += cells;
      }
    }
    const double rounding =
        16 * static_cast<double>(matrix.rows() + matrix.cols()) * unit_roundoff * matrix.norm();
    const double allowed = epsilon * block_over_norm(cell_counts) + entries_.error + rounding;
    const Vector values = toolkit::thin_svd(std::move(matrix)).values;
    Index rank = values.size();
    while (rank > 0 && values.tail(values.size() - rank + 1).norm() <= allowed) --rank;
    return rank;
  }

 private:
  static constexpr int unknown = -1;

  // The block's square is the sum of c g^2, where an entry fills c cells of the full array. By Hoelder's
  // inequality that is at most the norm's square times the s-norm of the c / w^(2/r), with s = r / (r - 2), or
  // infinity up to r = 2.
  double block_over_norm(const std::map<int, double>& cell_counts) const {
    constexpr double slack = 1 + 1e-8;  // for the rounding of these sums, and of an exact norm
    const double r = formula_.r;
    Eigen::ArrayXd ratios(cell_counts.size());
    Index filled = 0;
    for (const auto& [place, cells] : cell_counts)
      ratios[filled++] = cells / std::pow(formula_.weights[place], 2 / r);
    const double largest = ratios.maxCoeff();
    const double inverse = 1 - 2 / r;
    return slack *
           std::sqrt(r <= 2 ? largest : largest * std::pow((ratios / largest).pow(1 / inverse).sum(), inverse));
  }

  const NormFormula& formula_;
  ChosenEntries entries_;
  Vector row_counts_;
  Vector column_counts_;
  /// For each cell, its position in the formula.
  Eigen::MatrixXi places_;
};

}  // namespace

RankFloor block_floor(const FloorRequest& request, const NormFormula& formula) {
  const Tensor& f = request.tensor;
  const double cells = Monomials::count(f.n(), f.d() / 2) * Monomials::count(f.n(), f.d() - f.d() / 2);
  if (cells > most_cells) return {};
  const KnownFlattening flattening(f, formula);
  RankFloor best{0, "known-block"};
  double work = 0;
  const int searches = request.work == infinity ? most_searches : usual_searches;
  for (int search = 0; search < searches && (search < least_searches || work < request.work); ++search) {
    work += passes_per_search * cells;
    for (const Block& block : flattening.greedy_blocks(request.random)) {
      if (best.rank >= request.enough || request.interrupted()) return best;
      if (block.shorter_side() <= std::max(best.rank, request.known)) continue;
      work += static_cast<double>(block.rows.size() * block.columns.size()) *
              (work_per_cell + 10 * static_cast<double>(block.shorter_side()));
      best.rank = std::max(best.rank, flattening.floor(block, request.epsilon));
    }
  }
  best.may_rise = request.work < infinity;
  return best;
}

}  // namespace srank::plugins
