#include "kernel/tensor/exact_form.hpp"

#include <fmt/format.h>

#include "kernel/tensor/exact_polynomial.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

/// A double that has been rounded is hardly ever a multiple of one part in this many, unless it is huge.
constexpr int finest_fraction = 1024;
constexpr double largest_whole = 0x1p53;
constexpr double max_exact_entries = 1e6;

Rational short_fraction(double number) {
  const bool is_short = std::abs(number) < largest_whole && std::fmod(number * finest_fraction, 1) == 0;
  if (is_short) return Rational(std::llround(number * finest_fraction)) / finest_fraction;
  throw InputError(fmt::format(
      "its entry {} may have been rounded; give a polynomial with fractions, or an array of whole numbers",
      number));
}

Rational coefficient_of(std::span<const int> tuple, double entry, bool is_generated) {
  const double multiplicity = Monomials::multiplicity(tuple);
  const double whole = std::round(entry * multiplicity);
  // With a large coefficient, every double is the nearest to some whole one.
  if (is_generated && std::abs(whole) <= finest_fraction && whole / multiplicity == entry)
    return std::llround(whole);
  return short_fraction(entry) * Rational(exact_multiplicity(tuple));
}

SparseEntries all_entries(const Tensor& tensor) {
  if (auto list = sparse_entries(tensor)) return std::move(*list);
  if (Monomials::count(tensor.n(), tensor.d()) > max_exact_entries)
    throw InputError(fmt::format("it has more entries than the limit of {:.0f}", max_exact_entries));
  return {Monomials(tensor.n(), tensor.d()).tuples(), tensor.entries()};
}

}  // namespace

Tensor with_exact_source(const Tensor& tensor, ExactSource::Function source) {
  Tensor::Storage storage = tensor.storage();
  storage.exact.function = std::make_shared<const ExactSource::Function>(std::move(source));
  return Tensor(std::move(storage));
}

std::shared_ptr<const ExactPolynomial> exact_form(const Tensor& tensor, bool is_generated) {
  if (const auto& source = tensor.storage().exact.function) return (*source)();
  if (tensor.terms().rank() > 0)
    throw InputError(
        "it is stored as powers of unit vectors, which are rounded; give a polynomial with fractions");
  ExactPolynomial form;
  if (tensor.radial() != 0) {
    form = ExactMultiplier().times_power(exact_constant(short_fraction(tensor.radial())),
                                         exact_square_length(tensor.n()), tensor.d() / 2);
  }
  if (!tensor.storage().summands.empty()) {
    const auto [tuples, entries] = all_entries(Tensor({tensor.n(), tensor.d(), tensor.storage().summands}));
    for (Index i = 0; i < entries.size(); ++i) {
      const auto tuple = tuple_at(tuples, i);
      if (entries[i] != 0) form.add({tuple.begin(), tuple.end()}, coefficient_of(tuple, entries[i], is_generated));
    }
  }
  return std::make_shared<const ExactPolynomial>(std::move(form));
}

}  // namespace srank
