#include "kernel/checks/block_flattening.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <unordered_map>

#include "kernel/support/cutoff.hpp"
#include "kernel/support/lapack.hpp"
#include "kernel/tensor/packed.hpp"
#include "kernel/tensor/part.hpp"

namespace srank::proof {
namespace {

/// The monomials of one degree, and the roots of their multiplicities.
struct Halves {
  Eigen::MatrixXi tuples;
  Vector roots;

  Halves(int n, int degree) {
    const Monomials monomials(n, degree);
    tuples = monomials.tuples();
    roots = monomials.multiplicities().cwiseSqrt();
  }

  std::span<const int> operator[](int i) const { return tuple_at(tuples, i); }
};

/// The cells of a monomial in the whole matrix: one for each of its divisors of the rows' degree. `ways` has a
/// place for each degree up to that one.
double cell_count(const std::vector<int>& tuple, std::vector<double>& ways) {
  std::ranges::fill(ways, 0);
  ways[0] = 1;
  for (auto first = tuple.begin(); first != tuple.end();) {
    const auto end = std::upper_bound(first, tuple.end(), *first);
    for (Index degree = std::ssize(ways) - 1; degree > 0; --degree) {
      for (Index power = 1; power <= std::min(degree, end - first); ++power) ways[degree] += ways[degree - power];
    }
    first = end;
  }
  return ways.back();
}

}  // namespace

BlockFlattening::BlockFlattening(int n, int d, BlockLabels labels) : n_(n), d_(d), labels_(std::move(labels)) {
  std::map<int, Block> by_label;
  for (int column = 0; column < std::ssize(labels_.columns); ++column) {
    std::vector<int>& columns = by_label[labels_.columns[column]].columns;
    column_places_.push_back(static_cast<int>(columns.size()));
    columns.push_back(column);
  }
  for (int row = 0; row < rows(); ++row) {
    Block& block = by_label[labels_.rows[row]];
    block.rows.push_back(row);
    row_starts_.push_back(row_starts_.back() + std::ssize(block.columns));
  }
  for (auto& [label, block] : by_label) {
    if (!block.rows.empty() && !block.columns.empty()) blocks_.push_back(std::move(block));
  }
  add_cells();
}

void BlockFlattening::add_cells() {
  const Monomials whole(n_, d_);
  const Halves down(n_, d_ / 2);
  const Halves across(n_, d_ - d_ / 2);
  std::unordered_map<Index, int> numbers;
  std::vector<int> merged(d_);
  std::vector<double> ways(d_ / 2 + 1);
  std::vector<double> shares;
  for (Block& block : blocks_) {
    block.first_cell = size();
    for (std::size_t j = 0; j < block.columns.size(); ++j) {
      if (j % 64 == 63) detail::Cutoff::poll();
      for (std::size_t i = is_square() ? j : 0; i < block.rows.size(); ++i) {
        const Cell cell{block.rows[i], block.columns[j]};
        std::ranges::merge(down[cell.row], across[cell.column], merged.begin());
        const auto [found, is_new] = numbers.try_emplace(whole.index(merged), static_cast<int>(numbers.size()));
        if (is_new) {
          monomials_.push_back(found->first);
          roots_.push_back(std::sqrt(Monomials::multiplicity(merged)));
          cells_outside_.push_back(cell_count(merged, ways));
        }
        cells_outside_[found->second] -= is_square() && cell.row != cell.column ? 2 : 1;
        cells_.push_back(cell);
        coordinates_.push_back(found->second);
        shares.push_back(stretch(cell) * down.roots[cell.row] * across.roots[cell.column] / roots_[found->second]);
      }
    }
  }
  shares_ = Vector::Map(shares.data(), size());
}

double BlockFlattening::stretch(Cell cell) const {
  return is_square() && cell.row != cell.column ? std::numbers::sqrt2 : 1;
}

double BlockFlattening::relative_rounding() const {
  return 8 * static_cast<double>(labels_.rows.size() + labels_.columns.size() + d_ * (n_ + 4)) * unit_roundoff;
}

BlockFlattening::Located BlockFlattening::locate(const Tensor& tensor) const {
  Vector entries = tensor.entries();
  Vector coordinates = entries(monomials_).cwiseProduct(Vector::Map(roots_.data(), std::ssize(roots_)));
  entries(monomials_).setZero();
  return {std::move(coordinates), entries.isZero(0) ? 0 : packed_norm(n_, d_, entries)};
}

Vector BlockFlattening::flatten(const Vector& coordinates) const {
  Vector entries(size());
  for (Index i = 0; i < size(); ++i) entries[i] = shares_[i] * coordinates[coordinates_[i]];
  return entries;
}

Vector BlockFlattening::symmetrize(const Vector& entries) const {
  Vector coordinates = Vector::Zero(std::ssize(monomials_));
  for (Index i = 0; i < size(); ++i) coordinates[coordinates_[i]] += shares_[i] * entries[i];
  return coordinates;
}

// The squared shares of all cells of a monomial add up to 1. Rounding hides a small share, so the count of cells
// decides whether any is missing.
Vector BlockFlattening::outside_shares() const {
  Vector squares = Vector::Constant(std::ssize(monomials_), 1 + relative_rounding());
  for (Index i = 0; i < size(); ++i) squares[coordinates_[i]] -= shares_[i] * shares_[i];
  return (Eigen::ArrayXd::Map(cells_outside_.data(), squares.size()) > 0).select(squares.cwiseSqrt(), 0);
}

// Outside the blocks the matrix is zero, so there the null part is minus the flattening.
double BlockFlattening::null_norm(const Vector& entries) const {
  return std::hypot(null_part(entries).norm(), symmetrize(entries).cwiseProduct(outside_shares()).norm());
}

Matrix BlockFlattening::block(const Eigen::Ref<const Vector>& entries, Index number) const {
  const Block& block = blocks_[number];
  const Index height = std::ssize(block.rows);
  const Index width = std::ssize(block.columns);
  if (!is_square()) return Matrix::Map(entries.data() + block.first_cell, height, width);
  Matrix matrix = Matrix::Zero(height, height);
  for (Index j = 0, cell = block.first_cell; j < width; cell += height - j, ++j) {
    matrix.col(j).tail(height - j) = entries.segment(cell, height - j) / std::numbers::sqrt2;
    matrix(j, j) = entries[cell];
  }
  return matrix;
}

void BlockFlattening::set_block(Eigen::Ref<Vector> entries, Index number, const Matrix& matrix) const {
  const Index first = blocks_[number].first_cell;
  const Index height = matrix.rows();
  if (!is_square()) {
    Matrix::Map(entries.data() + first, height, matrix.cols()) = matrix;
    return;
  }
  for (Index j = 0, cell = first; j < height; cell += height - j, ++j) {
    entries.segment(cell, height - j) = matrix.col(j).tail(height - j) * std::numbers::sqrt2;
    entries[cell] = matrix(j, j);
  }
}

Vector BlockFlattening::spectrum(const Vector& entries) const {
  std::vector<double> all;
  for (Index number = 0; number < blocks(); ++number) {
    Matrix matrix = block(entries, number);
    const Vector own = is_square() ? lapack::diagonalize(std::move(matrix), lapack::Vectors::skip).first
                                   : lapack::singular_factors(std::move(matrix), lapack::Vectors::skip).values;
    all.insert(all.end(), own.begin(), own.end());
  }
  return Vector::Map(all.data(), std::ssize(all));
}

Vector BlockFlattening::product(const Vector& entries, const Vector& vector) const {
  Vector result = Vector::Zero(rows());
  for (Index i = 0; i < size(); ++i) {
    const auto [row, column] = cells_[i];
    const double half = entries[i] * stretch(cells_[i]) / 2;
    result[row] += half * vector[column];
    result[column] += half * vector[row];
  }
  return result;
}

Vector BlockFlattening::outer(const Vector& a, const Vector& b) const {
  Vector entries(size());
  for (Index i = 0; i < size(); ++i) {
    const auto [row, column] = cells_[i];
    entries[i] = (a[row] * b[column] + a[column] * b[row]) * stretch(cells_[i]) / 2;
  }
  return entries;
}

Vector BlockFlattening::normalized_by_block(Vector vector, double least) const {
  for (const Block& block : blocks_) {
    double square = 0;
    for (const int row : block.rows) square += vector[row] * vector[row];
    for (const int row : block.rows) vector[row] *= square > least * least ? 1 / std::sqrt(square) : 0;
  }
  return vector;
}

Vector BlockFlattening::to_stored(const Vector& entries) const {
  Vector stored(stored_size());
  for (Index i = 0; i < size(); ++i) {
    const auto [row, column] = cells_[i];
    stored[stored_position(row, column)] = entries[i] / stretch(cells_[i]);
    if (is_square()) stored[stored_position(column, row)] = stored[stored_position(row, column)];
  }
  return stored;
}

Vector BlockFlattening::from_stored(const Vector& stored) const {
  Vector entries(size());
  for (Index i = 0; i < size(); ++i)
    entries[i] = stored[stored_position(cells_[i].row, cells_[i].column)] * stretch(cells_[i]);
  return entries;
}

}  // namespace srank::proof
