#include "io/arrays/entry_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernel/support/join.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

/// The entries that name one monomial, with repeats of one ordering added up.
struct Orderings {
  std::vector<std::span<const int>> tuples;
  std::vector<Rounded> values;
  RoundedSum repeats;

  void add(std::span<const int> tuple, double value) {
    if (tuples.empty() || !std::ranges::equal(tuples.back(), tuple)) {
      tuples.push_back(tuple);
      values.emplace_back();
      repeats = {};
    }
    repeats.add({value});
    values.back() = repeats.total();
  }
};

class Symmetrizer {
 public:
  Symmetrizer(const EntryList& list, const Source& source) : list_(list), source_(source) {
    for (const double value : list.values) allowed_ = std::max(allowed_, list.tolerance * std::abs(value));
  }

  std::span<const int> tuple(Index entry) const {
    return std::span(list_.indices).subspan(entry * list_.d, list_.d);
  }

  /// The tensor's entry for one monomial.
  Rounded entry(const Orderings& listed, std::span<const int> sorted) const {
    const InputOptions& options = source_.options;
    const Rounded all = rounded_multiplicity(sorted);
    const Rounded count{static_cast<double>(listed.values.size())};
    const Rounded first = listed.values[0];
    // Differences from the first copy are summed, so that equal copies give back that very number.
    RoundedSum excess;
    for (std::size_t i = 1; i < listed.values.size(); ++i) {
      excess.add(listed.values[i]);
      excess.add(-first);
      if (!options.symmetrize && std::abs(listed.values[i].value - first.value) > allowed_)
        refuse_difference(listed, listed.tuples[i], listed.values[i].value);
    }
    if (count.value == all.value || options.fill_permutations) return first + excess.total() / count;
    if (!options.symmetrize && std::abs(first.value) > allowed_) refuse_absence(listed, sorted);
    return (count * first + excess.total()) / all;
  }

 private:
  [[noreturn]] void refuse_difference(const Orderings& listed, std::span<const int> other, double value,
                                      const char* advice = "") const {
    source_.refuse(
        fmt::format("not symmetric: entries ({}) = {} and ({}) = {} differ by {:.3g}; --symmetrize averages over "
                    "the permutations{}",
                    join(listed.tuples[0], ", "), listed.values[0].value, join(other, ", "), value,
                    std::abs(value - listed.values[0].value), advice));
  }

  [[noreturn]] void refuse_absence(const Orderings& listed, std::span<const int> sorted) const {
    bool rising = true;
    bool falling = true;
    for (Index i = 0; i < std::ssize(list_.values); ++i) {
      rising = rising && std::ranges::is_sorted(tuple(i));
      falling = falling && std::ranges::is_sorted(tuple(i), std::greater<>());
    }
    if (rising || falling) {
      source_.refuse(
          "only sorted indices are present; --fill-permutations copies each entry to all its permutations");
    }
    std::vector<int> absent(sorted.begin(), sorted.end());
    for (const auto& present : listed.tuples) {
      if (std::ranges::equal(present, absent)) std::next_permutation(absent.begin(), absent.end());
    }
    refuse_difference(listed, absent, 0, ", and --fill-permutations copies each entry to those that are absent");
  }

  const EntryList& list_;
  const Source& source_;
  double allowed_ = 0;
};

}  // namespace

IndexRange::IndexRange(Index declared, const Source& source)
    : declared_(static_cast<int>(declared)), source_(source), base_(source.options.index_base == "0" ? 0 : 1) {}

void IndexRange::see(int index, std::size_t line) {
  if (index < base_) {
    if (source_.options.index_base == "1") source_.refuse(line, "an index is 0, but indices are to count from 1");
    base_ = index;
  }
  most_ = std::max(most_, index);
  if (declared_ == 0 || most_ - base_ < declared_) return;
  source_.refuse(
      line, fmt::format("index {} is past the declared size {}, with indices from {}", most_, declared_, base_));
}

Eigen::MatrixXi sorted_tuples(const EntryList& list) {
  const int d = list.d;
  Eigen::MatrixXi sorted =
      Eigen::MatrixXi::Map(list.indices.data(), d, std::ssize(list.values)).array() - list.base;
  for (int* first = sorted.data(); first != sorted.data() + sorted.size(); first += d) std::sort(first, first + d);
  return sorted;
}

void note_base(const EntryList& list, const Source& source) {
  if (list.base == 0 && source.options.index_base == "auto") source.note("an index is 0, so indices count from 0");
}

Tensor tensor_from_list(int n, const EntryList& list, const Source& source) {
  if (std::ranges::any_of(list.values, [](double value) { return std::isnan(value); }))
    source.refuse(std::string("a sparse list takes no NaN; list only the known entries, and give ") +
                  keep_listed_options);
  const int d = list.d;
  const Eigen::MatrixXi sorted = sorted_tuples(list);
  std::vector<Index> order = tuple_order(sorted, n);

  const Symmetrizer symmetrizer(list, source);
  std::vector<int> indices;
  std::vector<Rounded> entries;
  Orderings listed;
  std::vector<int> monomial(d);
  for (auto first = order.begin(); first != order.end();) {
    const auto last =
        std::find_if(first, order.end(), [&](Index other) { return sorted.col(other) != sorted.col(*first); });
    std::sort(first, last, [&](Index a, Index b) {
      return std::ranges::lexicographical_compare(symmetrizer.tuple(a), symmetrizer.tuple(b));
    });
    listed.tuples.clear();
    listed.values.clear();
    for (int i = 0; i < d; ++i) {
      indices.push_back(sorted(i, *first));
      monomial[i] = indices.back() + list.base;
    }
    for (; first != last; ++first) listed.add(symmetrizer.tuple(*first), list.values[*first]);
    entries.push_back(symmetrizer.entry(listed, monomial));
  }
  return sparse_tensor(n, Eigen::MatrixXi::Map(indices.data(), d, std::ssize(entries)), entries);
}

}  // namespace srank
