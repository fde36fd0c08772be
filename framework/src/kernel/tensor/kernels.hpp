// The vectorised loops. Each is compiled for AVX-512, AVX2 and plain C++, and chosen at run time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace srank::kernels {

using Size = std::ptrdiff_t;

/// Rows of a product that are held in registers at once.
inline constexpr int panel_rows = 6;

/// Powers are summed this many at a time, which also keeps their rounding error low.
inline constexpr Size term_chunk = Size{10} * panel_rows;

/// The most columns in a band of a staircase.
inline constexpr Size band_columns = 96;

/// A kernel adds `factor` times its tensor's values, and its gradients unless that pointer is null.
struct Batch {
  Size n;
  Size count;
  const double* points;
  Size point_stride;
  double factor;
  double* values;
  double* gradients;
};

struct Powers {
  int d;
  Size terms;
  const double* weights;
  const double* vectors;
};

/// `coefficients` are the polynomial's, with d indices each.
struct Sparse {
  int d;
  Size terms;
  const int* indices;
  const double* coefficients;
};

/// The entries of a sum of powers at `count` tuples of d indices each. The terms' vectors are the batch's points.
struct Listed {
  int d;
  Size count;
  const int* indices;
  const double* weights;
  double* entries;
};

/// |x|^d, for even d.
struct Radial {
  int d;
};

/// A few rows of a staircase, stored column by column from `offset`.
struct Panel {
  int rows;
  Size first_row;
  Size first_column;
  Size columns;
  Size offset;
};

/// The panels within one range of columns, whose monomials stay in the cache. The first is the widest.
using Band = std::vector<Panel>;

/// A matrix whose rows and columns stand for monomials, named by their slots in the table.
struct Staircase {
  std::vector<Band> bands;
  std::vector<int> row_slots;
  std::vector<int> column_slots;
  std::vector<double> coefficients;
};

struct Factors {
  int left;
  int right;
};

/// Slot 0 is the constant 1, and slots 1 to n are the variables. Each slot in use is the product of two stored
/// ones.
struct MonomialTable {
  std::vector<Factors> factors;
  /// The slots before this one are kept in memory: the monomials up to half the top degree.
  Size stored;
};

/// f = rows' . forward . columns. `backward` is the transpose, needed for gradients only.
struct Packed {
  const MonomialTable* table;
  const Staircase* forward;
  const Staircase* backward;
};

void add_powers(const Powers& tensor, const Batch& batch);
void add_packed(const Packed& tensor, const Batch& batch);
void add_sparse(const Sparse& tensor, const Batch& batch);
/// Adds to the entries, and leaves the batch's values alone.
void add_listed(const Listed& list, const Batch& terms);
void add_radial(const Radial& tensor, const Batch& batch);

/// Standard normal numbers that depend on the seed alone, up to rounding.
void fill_normal(std::uint64_t seed, double* out, Size count);

/// Scales each of `count` consecutive vectors of length n to unit length.
void normalize(double* points, Size n, Size count);

/// One step of SplitMix64, which spreads a seed over a generator's state.
std::uint64_t split_mix(std::uint64_t& state);

const char* target_name();

}  // namespace srank::kernels
