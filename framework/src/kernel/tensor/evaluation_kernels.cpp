// Values and gradients. Points lie across the vector lanes, a tile at a time, and coefficients are
// broadcast. Each product is fused with the step after it, so nothing but the tile leaves the registers.
#include <algorithm>

#include "kernel/tensor/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/tensor/evaluation_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/aligned_allocator.h>
#include <hwy/highway.h>

#include "kernel/tensor/strip-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace srank::kernels::HWY_NAMESPACE {

/// A block of coefficients. Its columns meet consecutive slots of a table.
struct Block {
  const double* coefficients;
  Size row_stride;
  Size column_stride;
  Size columns;
};

template <int Width, int Rows, class Finish>
HWY_INLINE void multiply_rows(const Block& block, const double* table, const Finish& finish) {
  using S = Strip<Width>;
  S sums[Rows];
  SRANK_UNROLL
  for (int row = 0; row < Rows; ++row) sums[row] = S::all(0);
  const double* coefficients = block.coefficients;
  for (Size column = 0; column < block.columns; ++column, coefficients += block.column_stride) {
    const S operand = S::load(table, column);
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
      multiply<Width>(terms - first, {vectors + first * n, n, 1, n}, variables,
                      [&](int row, const S& cosine) SRANK_INLINE { cosine.store(slopes, first + row); });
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
      multiply<Width>(n - first, {vectors + first, 1, n, terms}, slopes, [&](int row, const S& pull) SRANK_INLINE {
        pull.add_product_to(S::all(d), tile.adjoint, 1 + first + row);
      });
    }
  }
}

/// The monomials at a tile's points. Those of high degree would not fit the cache, so they are made where they are
/// used.
template <int Width>
struct TileMonomials {
  using S = Strip<Width>;
  const Factors* factors;
  double* table;
  double* adjoint;

  HWY_INLINE S at(Size slot) const {
    return S::load(table, factors[slot].left).times(S::load(table, factors[slot].right));
  }
  /// Passes the derivative by a monomial on to its factors.
  HWY_INLINE void pull(Size slot, const S& slope) const {
    const auto [left, right] = factors[slot];
    slope.add_product_to(S::load(table, right), adjoint, left);
    slope.add_product_to(S::load(table, left), adjoint, right);
  }
};

/// Calls finish(slot, sum) with each row's monomial and its sum over the band. `columns` has room for one band.
template <int Width, class Finish>
HWY_INLINE void sweep(const Staircase& stairs, const Band& band, const TileMonomials<Width>& monomials,
                      double* columns, const Finish& finish) {
  const Panel& widest = band.front();
  const int* column_slots = stairs.column_slots.data() + widest.first_column;
  for (Size column = 0, end = widest.columns; column < end; ++column)
    monomials.at(column_slots[column]).store(columns, column);
  for (const Panel& panel : band) {
    const int* rows = stairs.row_slots.data() + panel.first_row;
    multiply<Width>(panel.rows, {stairs.coefficients.data() + panel.offset, 1, panel.rows, panel.columns},
                    columns + (panel.first_column - widest.first_column) * Strip<Width>::points,
                    [&](int row, const Strip<Width>& sum) SRANK_INLINE { finish(rows[row], sum); });
  }
}

template <int Width>
HWY_NOINLINE void evaluate(const Packed& tensor, Size n, const Tile& tile) {
  using S = Strip<Width>;
  const TileMonomials<Width> monomials{tensor.table->factors.data(), tile.table, tile.adjoint};
  const Size stored = tensor.table->stored;
  double* columns = tile.table + stored * S::points;
  for (Size slot = n + 1; slot < stored; ++slot) monomials.at(slot).store(tile.table, slot);

  // Each band has a sum of its own, which keeps the chain of additions short. The registers are all taken.
  HWY_ALIGN double subtotal[S::points];
  const bool gradients = tile.gradients;
  for (const Band& band : tensor.forward->bands) {
    S::all(0).store(subtotal, 0);
    sweep(*tensor.forward, band, monomials, columns, [&](int slot, const S& sum) SRANK_INLINE {
      sum.add_product_to(monomials.at(slot), subtotal, 0);
      if (gradients) monomials.pull(slot, sum);
    });
    S::load(subtotal, 0).add_product_to(S::all(1), tile.values, 0);
  }
  if (!gradients) return;
  for (const Band& band : tensor.backward->bands) {
    sweep(*tensor.backward, band, monomials, columns,
          [&](int slot, const S& sum) SRANK_INLINE { monomials.pull(slot, sum); });
  }
  for (Size slot = stored - 1; slot > n; --slot) monomials.pull(slot, S::load(tile.adjoint, slot));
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

template <int Width>
HWY_NOINLINE void evaluate(const Radial& tensor, Size n, const Tile& tile) {
  using S = Strip<Width>;
  S square = S::all(0);
  for (Size slot = 1; slot <= n; ++slot) square.add_product(S::load(tile.table, slot), S::load(tile.table, slot));
  square.power(tensor.d / 2).store(tile.values, 0);
  if (!tile.gradients) return;
  const S slope = square.power(std::max(tensor.d / 2 - 1, 0)).times(S::all(tensor.d));
  for (Size slot = 1; slot <= n; ++slot) slope.times(S::load(tile.table, slot)).store(tile.adjoint, slot);
}

/// How many slots a kind needs.
struct Layout {
  Size table;
  Size adjoint;
};

template <int Width, class Kind>
void run_tile(const Kind& tensor, const Batch& batch, Size first, const Layout& layout, double* memory) {
  constexpr Size points = Strip<Width>::points;
  const Size used = std::min(points, batch.count - first);
  const Size n = batch.n;
  const Tile tile{memory + points, memory + (1 + layout.table) * points, memory, batch.gradients != nullptr};
  Strip<Width>::all(0).store(tile.values, 0);
  Strip<Width>::all(1).store(tile.table, 0);
  load_points<Width>(batch, first, tile.table + points);
  if (tile.gradients) std::fill_n(tile.adjoint, layout.adjoint * points, 0.0);
  evaluate<Width>(tensor, n, tile);
  const double factor = batch.factor;
  double* values = batch.values + first;
  Size p = 0;
  for (; p + lanes <= used; p += lanes) {
    const Lane sum = hn::MulAdd(hn::Set(tag, factor), hn::Load(tag, tile.values + p), hn::LoadU(tag, values + p));
    hn::StoreU(sum, tag, values + p);
  }
  for (; p < used; ++p) values[p] += factor * tile.values[p];
  if (tile.gradients) add_gradients<Width>(batch, first, tile.adjoint + points);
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
  run(tensor, batch, {batch.n + 1 + term_chunk, batch.n + 1});
}

void run_packed(const Packed& tensor, const Batch& batch) {
  run(tensor, batch, {tensor.table->stored + band_columns, tensor.table->stored});
}

void run_sparse(const Sparse& tensor, const Batch& batch) {
  run(tensor, batch, {batch.n + 1 + tensor.d, batch.n + 1});
}

// Terms lie across the lanes, one strip after another for each variable.
void run_listed(const Listed& list, const Batch& terms) {
  const Size width = (terms.count + lanes - 1) / lanes * lanes;
  double* weights = scratch((terms.n + 1) * width);
  double* variables = weights + width;
  std::fill_n(weights, (terms.n + 1) * width, 0.0);
  std::copy_n(list.weights, terms.count, weights);
  for (Size term = 0; term < terms.count; ++term) {
    for (Size i = 0; i < terms.n; ++i) variables[i * width + term] = terms.points[term * terms.point_stride + i];
  }
  const int* tuple = list.indices;
  for (Size j = 0; j < list.count; ++j, tuple += list.d) {
    Lane sum = hn::Zero(tag);
    for (Size first = 0; first < width; first += lanes) {
      Lane product = hn::Load(tag, weights + first);
      for (int i = 0; i < list.d; ++i)
        product = hn::Mul(product, hn::Load(tag, variables + tuple[i] * width + first));
      sum = hn::Add(sum, product);
    }
    list.entries[j] += hn::GetLane(hn::SumOfLanes(tag, sum));
  }
}

void run_radial(const Radial& tensor, const Batch& batch) { run(tensor, batch, {batch.n + 1, batch.n + 1}); }

const char* name() { return hwy::TargetName(HWY_TARGET); }

}  // namespace srank::kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace srank::kernels {

HWY_EXPORT(run_powers);
HWY_EXPORT(run_packed);
HWY_EXPORT(run_sparse);
HWY_EXPORT(run_listed);
HWY_EXPORT(run_radial);
HWY_EXPORT(name);

void add_powers(const Powers& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_powers)(tensor, batch); }
void add_packed(const Packed& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_packed)(tensor, batch); }
void add_sparse(const Sparse& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_sparse)(tensor, batch); }
void add_listed(const Listed& list, const Batch& terms) { HWY_DYNAMIC_DISPATCH(run_listed)(list, terms); }
void add_radial(const Radial& tensor, const Batch& batch) { HWY_DYNAMIC_DISPATCH(run_radial)(tensor, batch); }
const char* target_name() { return HWY_DYNAMIC_DISPATCH(name)(); }

}  // namespace srank::kernels
#endif
