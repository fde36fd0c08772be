// Values and gradients. Points lie across the vector lanes, a tile at a time, and coefficients are
// broadcast. Each product is fused with the step after it, so nothing but the tile leaves the registers.
#include <algorithm>

#include "tensor/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tensor/evaluation_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace srank::kernels::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Lane = hn::Vec<Tag>;
constexpr Tag tag;
constexpr Size lanes = hn::MaxLanes(tag);
constexpr int full_width = lanes == 8 ? 4 : 2;  // what 32 or 16 registers hold, with six rows

#define SRANK_UNROLL _Pragma("GCC unroll 8")

/// One number for each point of a tile.
template <int Width>
struct Strip {
  static constexpr Size points = Width * lanes;
  Lane at[Width];

  static HWY_INLINE Strip all(double value) {
    Strip result;
    SRANK_UNROLL
    for (int i = 0; i < Width; ++i) result.at[i] = hn::Set(tag, value);
    return result;
  }
  static HWY_INLINE Strip load(const double* table, Size slot) {
    Strip result;
    SRANK_UNROLL
    for (int i = 0; i < Width; ++i) result.at[i] = hn::Load(tag, table + slot * points + i * lanes);
    return result;
  }
  HWY_INLINE void store(double* table, Size slot) const {
    SRANK_UNROLL
    for (int i = 0; i < Width; ++i) hn::Store(at[i], tag, table + slot * points + i * lanes);
  }
  HWY_INLINE Strip times(const Strip& other) const {
    Strip result;
    SRANK_UNROLL
    for (int i = 0; i < Width; ++i) result.at[i] = hn::Mul(at[i], other.at[i]);
    return result;
  }
  HWY_INLINE void add_product(const Strip& left, const Strip& right) {
    SRANK_UNROLL
    for (int i = 0; i < Width; ++i) at[i] = hn::MulAdd(left.at[i], right.at[i], at[i]);
  }
  HWY_INLINE void add_product_to(const Strip& other, double* table, Size slot) const {
    Strip sum = load(table, slot);
    sum.add_product(*this, other);
    sum.store(table, slot);
  }
  HWY_INLINE Strip power(int exponent) const {
    if (exponent == 0) return all(1);
    Strip result = *this;
    for (unsigned bit = (1U << (31 - __builtin_clz(exponent))) >> 1U; bit != 0; bit >>= 1U) {
      result = result.times(result);
      if ((exponent & bit) != 0) result = result.times(*this);
    }
    return result;
  }
};

/// A block of coefficients, and the table slot that each of its columns meets (its own number if null).
struct Block {
  const double* coefficients;
  Size row_stride;
  Size column_stride;
  Size columns;
  const int* slots;
};

template <int Width, int Rows, class Finish>
HWY_INLINE void multiply_rows(const Block& block, const double* table, const Finish& finish) {
  using S = Strip<Width>;
  S sums[Rows];
  SRANK_UNROLL
  for (int row = 0; row < Rows; ++row) sums[row] = S::all(0);
  const double* coefficients = block.coefficients;
  for (Size column = 0; column < block.columns; ++column, coefficients += block.column_stride) {
    const S operand = S::load(table, block.slots != nullptr ? block.slots[column] : column);
    SRANK_UNROLL
    for (int row = 0; row < Rows; ++row) {
      sums[row].add_product(S::all(coefficients[row * block.row_stride]), operand);
    }
  }
  SRANK_UNROLL
  for (int row = 0; row < Rows; ++row) finish(row, sums[row]);
}

/// Calls finish(row, sum) with each row of the block times the table.
template <int Width, int Rows = panel_rows, class Finish>
HWY_INLINE void multiply(Size rows, const Block& block, const double* table, const Finish& finish) {
  if (rows >= Rows) {
    multiply_rows<Width, Rows>(block, table, finish);
  } else if constexpr (Rows > 1) {
    multiply<Width, Rows - 1>(rows, block, table, finish);
  }
}

/// Tables for one tile. `adjoint` holds the derivative of f by each slot of `table`.
struct Tile {
  double* table;
  double* adjoint;
  double* values;
  bool gradients;
};

template <int Width>
HWY_NOINLINE void evaluate(const Powers& tensor, Size n, const Tile& tile) {
  using S = Strip<Width>;
  const double* variables = tile.table + S::points;
  double* slopes = tile.table + (n + 1) * S::points;
  const int d = tensor.d;
  for (Size start = 0; start < tensor.terms; start += term_chunk) {
    const Size terms = std::min(term_chunk, tensor.terms - start);
    const double* vectors = tensor.vectors + start * n;
    for (Size first = 0; first < terms; first += panel_rows) {
      multiply<Width>(terms - first, {vectors + first * n, n, 1, n, nullptr}, variables,
                      [&](int row, const S& cosine) { cosine.store(slopes, first + row); });
    }
    S sum = S::all(0);
    for (Size term = 0; term < terms; ++term) {
      const S cosine = S::load(slopes, term);
      const S weight = S::all(tensor.weights[start + term]);
      if (tile.gradients && d > 0) {
        const S slope = cosine.power(d - 1).times(weight);
        sum.add_product(slope, cosine);
        slope.store(slopes, term);
      } else {
        sum.add_product(cosine.power(d), weight);
      }
    }
    sum.add_product_to(S::all(1), tile.values, 0);
    for (Size first = 0; tile.gradients && first < n; first += panel_rows) {
      multiply<Width>(n - first, {vectors + first, 1, n, terms, nullptr}, slopes, [&](int row, const S& pull) {
        pull.add_product_to(S::all(d), tile.adjoint, 1 + first + row);
      });
    }
  }
}

template <int Width, class Finish>
HWY_INLINE void sweep(const Staircase& stairs, const double* table, const Finish& finish) {
  for (const Panel& panel : stairs.panels) {
    const int* rows = stairs.row_slots.data() + panel.first_row;
    const Block block{stairs.coefficients.data() + panel.offset, 1, panel.rows, panel.columns,
                      stairs.column_slots.data() + panel.first_column};
    multiply<Width>(panel.rows, block, table, [&](int row, const Strip<Width>& sum) { finish(rows[row], sum); });
  }
}

template <int Width>
HWY_NOINLINE void evaluate(const Packed& tensor, Size n, const Tile& tile) {
  using S = Strip<Width>;
  const int* parent = tensor.table->parent.data();
  const int* variable = tensor.table->variable.data();
  const auto slots = static_cast<Size>(tensor.table->parent.size());
  double* table = tile.table;
  double* adjoint = tile.adjoint;
  double* values = tile.values;
  for (Size slot = n + 1; slot < slots; ++slot) {
    S::load(table, parent[slot]).times(S::load(table, variable[slot])).store(table, slot);
  }
  if (!tile.gradients) {
    sweep<Width>(*tensor.forward, table,
                 [=](int slot, const S& sum) { sum.add_product_to(S::load(table, slot), values, 0); });
    return;
  }
  sweep<Width>(*tensor.forward, table, [=](int slot, const S& sum) {
    sum.add_product_to(S::load(table, slot), values, 0);
    sum.store(adjoint, slot);
  });
  sweep<Width>(*tensor.backward, table,
               [=](int slot, const S& sum) { sum.add_product_to(S::all(1), adjoint, slot); });
  for (Size slot = slots - 1; slot > n; --slot) {
    const S pull = S::load(adjoint, slot);
    pull.add_product_to(S::load(table, variable[slot]), adjoint, parent[slot]);
    pull.add_product_to(S::load(table, parent[slot]), adjoint, variable[slot]);
  }
}

template <int Width>
HWY_NOINLINE void evaluate(const Sparse& tensor, Size n, const Tile& tile) {
  using S = Strip<Width>;
  double* prefixes = tile.table + (n + 1) * S::points;
  S sum = S::all(0);
  for (Size term = 0; term < tensor.terms; ++term) {
    const int* indices = tensor.indices + term * tensor.d;
    S product = S::all(tensor.coefficients[term]);
    for (int i = 0; i < tensor.d; ++i) {
      if (tile.gradients) product.store(prefixes, i);
      product = product.times(S::load(tile.table, 1 + indices[i]));
    }
    S suffix = S::all(1);
    sum.add_product(product, suffix);
    for (int i = tensor.d - 1; tile.gradients && i >= 0; --i) {
      suffix.add_product_to(S::load(prefixes, i), tile.adjoint, 1 + indices[i]);
      suffix = suffix.times(S::load(tile.table, 1 + indices[i]));
    }
  }
  sum.store(tile.values, 0);
}

/// `cleared` slots of the adjoint start at zero; the kernel itself writes the rest.
struct Layout {
  Size table;
  Size adjoint;
  Size cleared;
};

template <int Width, class Kind>
void run_tile(const Kind& tensor, const Batch& batch, Size first, const Layout& layout, double* memory) {
  constexpr Size points = Strip<Width>::points;
  const Size used = std::min(points, batch.count - first);
  const Size n = batch.n;
  const Tile tile{memory + points, memory + (1 + layout.table) * points, memory, batch.gradients != nullptr};
  Strip<Width>::all(0).store(tile.values, 0);
  Strip<Width>::all(1).store(tile.table, 0);
  if (used < points) std::fill_n(tile.table + points, n * points, 0.0);
  for (Size p = 0; p < used; ++p) {
    const double* point = batch.points + (first + p) * batch.point_stride;
    for (Size i = 0; i < n; ++i) tile.table[(1 + i) * points + p] = point[i];
  }
  if (tile.gradients) std::fill_n(tile.adjoint, layout.cleared * points, 0.0);
  evaluate<Width>(tensor, n, tile);
  const double factor = batch.factor;
  for (Size p = 0; p < used; ++p) batch.values[first + p] += factor * tile.values[p];
  for (Size p = 0; tile.gradients && p < used; ++p) {
    double* gradient = batch.gradients + (first + p) * n;
    for (Size i = 0; i < n; ++i) gradient[i] += factor * tile.adjoint[(1 + i) * points + p];
  }
}

// Kept between calls: a fresh block of this size would cost a page fault per page, every time.
double* scratch(Size size) {
  thread_local hwy::AlignedFreeUniquePtr<double[]> memory;
  thread_local Size capacity = 0;
  if (size > capacity) {
    capacity = 0;
    memory = hwy::AllocateAligned<double>(size);
    if (!memory) throw std::bad_alloc();
    capacity = size;
  }
  return memory.get();
}

template <class Kind>
void run(const Kind& tensor, const Batch& batch, const Layout& layout) {
  const Size slots = 1 + layout.table + (batch.gradients != nullptr ? layout.adjoint : 0);
  double* memory = scratch(slots * std::min(Strip<full_width>::points, 4 * batch.count + lanes));
  Size first = 0;
  for (; batch.count - first > lanes * full_width / 2; first += Strip<full_width>::points) {
    run_tile<full_width>(tensor, batch, first, layout, memory);
  }
  for (; first < batch.count; first += lanes) run_tile<1>(tensor, batch, first, layout, memory);
}

void run_powers(const Powers& tensor, const Batch& batch) {
  run(tensor, batch, {batch.n + 1 + term_chunk, batch.n + 1, batch.n + 1});
}

void run_packed(const Packed& tensor, const Batch& batch) {
  const auto slots = static_cast<Size>(tensor.table->parent.size());
  run(tensor, batch, {slots, slots, slots - static_cast<Size>(tensor.forward->row_slots.size())});
}

void run_sparse(const Sparse& tensor, const Batch& batch) {
  run(tensor, batch, {batch.n + 1 + tensor.d, batch.n + 1, batch.n + 1});
}

const char* name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace srank::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace srank::kernels {

HWY_EXPORT(run_powers);
HWY_EXPORT(run_packed);
HWY_EXPORT(run_sparse);
HWY_EXPORT(name);

void add_powers(const Powers& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_powers)(tensor, batch); }
void add_packed(const Packed& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_packed)(tensor, batch); }
void add_sparse(const Sparse& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_sparse)(tensor, batch); }
const char* target_name() { return HWY_DYNAMIC_DISPATCH(name)(); }

}  // namespace srank::kernels
#endif
