#include "io/arrays/edges.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "io/arrays/entry_list.hpp"
#include "io/encoding.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

class Hypergraph {
 public:
  Hypergraph(const EdgeRows& rows, const Source& source) : rows_(rows), source_(source), options_(source.options) {
    const bool has_one_more =
        options_.order > 0 && rows.names.empty() && std::cmp_equal(rows.width(), options_.order + 1);
    is_weighted_ = rows.ends_in_weights || options_.format == "weighted-edges" || has_one_more;
    if (is_weighted_ && options_.format == "edges") source.note("the last number of each edge is its weight");
  }

  NamedTensor tensor() const {
    require_vertices_within_limit();
    require_no_size_line();
    EntryList list{chosen_size()};
    list.tolerance = rows_.tolerance;
    const int n = count_vertices(list);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (std::ssize(vertices(row)) != list.d) continue;
      list.indices.insert(list.indices.end(), vertices(row).begin(), vertices(row).end());
      list.values.push_back(is_weighted_ ? rows_[row].back() : 1);
    }
    if (!is_weighted_) note_repeated_vertex();
    note_near_names();
    return {is_weighted_ ? with_weights(n, list) : without_weights(n, list), rows_.names};
  }

 private:
  std::span<const double> vertices(std::size_t row) const {
    return rows_[row].first(rows_[row].size() - (is_weighted_ ? 1 : 0));
  }

  void require_vertices_within_limit() const {
    for (std::size_t row = 0; row < rows_.size() && !is_weighted_; ++row) {
      if (rows_[row].back() <= max_variables) continue;
      source_.refuse(rows_.lines[row], fmt::format("the vertex {} is past the limit of {}; if the last number is "
                                                   "a weight, give --format weighted-edges",
                                                   rows_[row].back(), max_variables));
    }
  }

  // hMETIS, METIS and others start with the numbers of edges and of vertices. With few rows a true edge has both
  // by chance too often, so then they must also stand as those programs put them.
  void require_no_size_line() const {
    constexpr std::size_t least_rows = 4;
    constexpr std::size_t least_rows_for_any_order = 6;
    const bool is_hmetis = source_.name.ends_with(".hgr");
    if (options_.header == "no" || rows_.has_header || !rows_.names.empty() ||
        rows_.size() < (is_hmetis ? 2 : least_rows))
      return;
    double largest = 0;
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      for (const double vertex : vertices(row)) largest = std::max(largest, vertex);
    }
    const auto first = rows_[0];
    const auto has = [&](double number) { return std::count(first.begin(), first.end(), number) > 0; };
    const auto edges = static_cast<double>(rows_.size() - 1);
    if (first.size() < 2 || first.size() > 3 || !has(edges) || first.back() != std::floor(first.back())) return;
    const bool is_pair = first.size() == 2 && (first[0] == edges ? first[1] : first[0]) >= largest;
    const bool is_matrix_size =
        first.size() == 3 && first[0] == first[1] && first[0] >= largest && first[2] == edges;
    const bool has_both =
        (is_hmetis || rows_.size() >= least_rows_for_any_order) && (has(largest) || has(largest + 1));
    const bool starts_sorted_list = first[0] <= rows_[1][0] && !is_hmetis;
    if (!has_both && (starts_sorted_list || !(is_pair || is_matrix_size))) return;
    source_.refuse(rows_.lines[0],
                   "this line could be the numbers of edges and vertices; give --header yes or --header no");
  }

  int chosen_size() const {
    std::map<int, std::size_t> counts;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (vertices(row).empty()) source_.refuse(rows_.lines[row], "this edge has a weight and no vertex");
      ++counts[static_cast<int>(vertices(row).size())];
    }
    const int size = options_.order > 0 ? options_.order : counts.begin()->first;
    if (counts.contains(size) && (options_.order > 0 || counts.size() == 1)) {
      if (counts.size() > 1)
        source_.note(fmt::format("left out {} edges of other sizes than {}{}", rows_.size() - counts[size], size,
                                 rows_.advice_on_mark()));
      return size;
    }
    constexpr std::size_t most_shown = 6;
    std::vector<std::string> choices;
    for (const auto& [own, count] : counts) {
      if (choices.size() < most_shown) choices.push_back(fmt::format("--order {} keeps {}", own, count));
    }
    source_.refuse(fmt::format("{}; {}{}",
                               options_.order > 0 ? fmt::format("no edge has {} vertices", size)
                                                  : "the edges differ in size, and a tensor has one order",
                               join(choices, ", "), rows_.advice_on_mark()));
  }

  /// Sets the list's base, and returns n. Edges that are left out count too, so that every order has the same n.
  int count_vertices(EntryList& list) const {
    if (!rows_.names.empty()) return static_cast<int>(rows_.names.size());
    IndexRange range(options_.size, source_);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      for (const double vertex : vertices(row)) range.see(static_cast<int>(vertex), rows_.lines[row]);
    }
    list.base = range.base();
    note_base(list, source_);
    return range.size();
  }

  void note_repeated_vertex() const {
    for (std::size_t row = 0; row < rows_.size() && rows_.names.empty(); ++row) {
      if (rows_[row].size() < 3 || !has_repeat(rows_[row])) continue;
      return source_.note(
          fmt::format("the edge on line {} repeats a vertex; if the last number is a weight, give "
                      "--format weighted-edges",
                      rows_.lines[row]));
    }
  }

  void note_near_names() const {
    std::unordered_map<std::string, const std::string*> seen;
    for (const std::string& name : rows_.names) {
      const auto [other, is_new] = seen.emplace(folded(name.substr(0, name.find_last_not_of('.') + 1)), &name);
      if (!is_new)
        return source_.note(
            fmt::format("{} and {} are two vertices, though they differ only in case, width or a period",
                        in_quotes(*other->second), in_quotes(name)));
    }
  }

  /// The tuples without their repeats.
  static Eigen::MatrixXi distinct(const Eigen::MatrixXi& tuples, int n) {
    std::vector<Index> order = tuple_order(tuples, n);
    const auto is_same = [&](Index a, Index b) { return tuples.col(a) == tuples.col(b); };
    order.erase(std::unique(order.begin(), order.end(), is_same), order.end());
    Eigen::MatrixXi kept(tuples.rows(), std::ssize(order));
    for (Index i = 0; i < kept.cols(); ++i) kept.col(i) = tuples.col(order[i]);
    return kept;
  }

  Tensor without_weights(int n, const EntryList& list) const {
    const Eigen::MatrixXi edges = distinct(sorted_tuples(list), n);
    if (const Index repeats = std::ssize(list.values) - edges.cols(); repeats > 0)
      source_.note(fmt::format("{} lines repeat an edge, which counts once", repeats));
    return Tensor::from_sparse(n, edges, Vector::Ones(edges.cols()));
  }

  Tensor with_weights(int n, const EntryList& list) const {
    const Index count = std::ssize(list.values);
    const Eigen::MatrixXi tuples = Eigen::MatrixXi::Map(list.indices.data(), list.d, count).array() - list.base;
    const Index orderings = distinct(tuples, n).cols();
    const Index edges = distinct(sorted_tuples(list), n).cols();
    if (orderings < count)
      source_.note(fmt::format("{} lines repeat an edge, and their weights add up", count - orderings));
    if (edges < orderings)
      source_.note(fmt::format("{} lines have an edge in another order, which counts once", orderings - edges));
    Source filling{source_.name, options_};
    filling.options.fill_permutations = true;
    return tensor_from_list(n, list, filling);
  }

  const EdgeRows& rows_;
  const Source& source_;
  const InputOptions& options_;
  bool is_weighted_;
};

}  // namespace

bool is_told_edges(const Source& source) { return source.is_told("edges") || source.is_told("weighted-edges"); }

NamedTensor tensor_from_edges(const EdgeRows& rows, const Source& source) {
  return Hypergraph(rows, source).tensor();
}

}  // namespace srank
