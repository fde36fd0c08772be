#include "io/tns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/array_layouts.hpp"
#include "io/entry_list.hpp"
#include "io/kruskal.hpp"
#include "io/number_lines.hpp"
#include "plugin/text.hpp"
#include "tensor/array.hpp"
#include "tensor/machine.hpp"
#include "tensor/sparse.hpp"

namespace srank {
namespace {

std::vector<Index> read_shape(NumberLines& lines) {
  std::vector<Index> shape(lines.whole(lines.next_word("the order"), "the order", 1, max_packed_order));
  for (Index& side : shape) side = lines.whole(lines.next_word("a size"), "a size", 0, max_variables);
  return shape;
}

Vector read_numbers(NumberLines& lines, Index count) {
  if (count > lines.capacity())
    lines.refuse(fmt::format("{} numbers are declared, but the file is too short for them", count));
  Vector numbers(count);
  for (double& number : numbers) number = lines.real(lines.next_word("a number"));
  return numbers;
}

void require_end(NumberLines& lines) {
  if (lines.has_more()) lines.refuse("there is more than the header declares");
}

/// Reads one entry per line to the end. `size` is the declared n, or 0. Returns n.
int read_entries(NumberLines& lines, EntryList& list, Index size, const Source& source) {
  const std::string& stated = source.options.index_base;
  int least = 1;
  int most = 0;
  do {
    const auto& words = lines.words();
    if (std::ssize(words) != list.d + 1)
      lines.refuse(fmt::format("expected {} indices and a value, but found {} words", list.d, words.size()));
    for (int i = 0; i < list.d; ++i) {
      const auto index = static_cast<int>(lines.whole(words[i], "an index", stated == "1" ? 1 : 0, max_variables));
      least = std::min(least, index);
      most = std::max(most, index);
      list.base = stated == "0" ? 0 : least;
      if (size > 0 && most - list.base >= size) {
        lines.refuse(
            fmt::format("index {} is past the declared size {}, with indices from {}", most, size, list.base));
      }
      list.indices.push_back(index);
    }
    list.values.push_back(lines.real(words.back()));
  } while (lines.next_line());
  list.tolerance = lines.tolerance();
  return size > 0 ? static_cast<int>(size) : most - list.base + 1;
}

NamedTensor read_sparse(NumberLines& lines, const std::vector<Index>& shape, const Source& source) {
  require_cube(shape, source);
  const Index count = lines.whole(lines.next_word("the count"), "the count", 0, std::numeric_limits<Index>::max());
  EntryList list{static_cast<int>(shape.size())};
  if (lines.has_more()) read_entries(lines, list, shape[0], source);
  if (std::ssize(list.values) != count)
    lines.refuse(fmt::format("{} entries are declared, but there are {}", count, list.values.size()));
  return {tensor_from_list(static_cast<int>(shape[0]), list, source)};
}

NamedTensor read_kruskal(NumberLines& lines, const std::vector<Index>& shape, Source& source) {
  const Index rank = lines.whole(lines.next_word("the rank"), "the rank", 0, lines.capacity());
  const Vector weights = read_numbers(lines, rank);
  std::vector<Matrix> factors;
  for (const Index side : shape) {
    if (lines.next_word("a factor") != "matrix" || read_shape(lines) != std::vector{side, rank}) {
      lines.refuse(fmt::format("expected a matrix of shape {}", shape_text({side, rank})));
    }
    factors.emplace_back(read_numbers(lines, side * rank).reshaped(rank, side).transpose());
  }
  require_end(lines);
  return tensor_from_factors(weights, factors, lines.tolerance(), source);
}

std::string first_word(std::string_view text, const Source& source) {
  NumberLines lines(text, source);
  return lower_case(std::string(lines.next_line() ? lines.words()[0].substr(0, 16) : ""));
}

std::string head_text(const char* keyword, const Tensor& tensor) {
  return fmt::format("{}\n{}\n{}\n", keyword, tensor.d(), fmt::join(std::vector(tensor.d(), tensor.n()), " "));
}

std::string kruskal_text(const Tensor& tensor) {
  const auto [weights, vectors] = tensor.terms();
  std::string factor = fmt::format("matrix\n2\n{} {}\n", tensor.n(), weights.size());
  for (const auto& row : vectors.rowwise()) factor += fmt::format("{}\n", fmt::join(Vector(row), " "));
  std::string text =
      head_text("ktensor", tensor) + fmt::format("{}\n{}\n", weights.size(), fmt::join(weights, " "));
  for (int mode = 0; mode < tensor.d(); ++mode) text += factor;
  return text;
}

std::string sparse_text(const Tensor& tensor, SparseEntries list) {
  list.indices.array() += 1;
  const auto tuple = [&](Index entry) { return std::span(list.indices.data() + entry * tensor.d(), tensor.d()); };
  double count = 0;
  for (Index entry = 0; entry < list.entries.size(); ++entry) count += Monomials::multiplicity(tuple(entry));
  require_memory(count * (50 + 16 * tensor.d()), "the list of all permutations");
  std::string text = head_text("sptensor", tensor) + fmt::format("{:.0f}\n", count);
  for (Index entry = 0; entry < list.entries.size(); ++entry) {
    do {
      fmt::format_to(std::back_inserter(text), "{} {}\n", fmt::join(tuple(entry), " "), list.entries[entry]);
    } while (std::ranges::next_permutation(tuple(entry)).found);
  }
  return text;
}

}  // namespace

bool looks_like_toolbox(std::string_view text, const Source& source) {
  const std::string word = first_word(text, source);
  return word == "tensor" || word == "sptensor" || word == "ktensor" || word == "matrix";
}

bool looks_like_frostt(std::string_view text, const Source& source) {
  NumberLines lines(text, source);
  return lines.next_line() && lines.words().size() > 1 && parse_real(lines.words()[0]) &&
         parse_real(lines.words()[1]);
}

NamedTensor parse_toolbox(std::string_view text, Source& source) {
  const std::string keyword = first_word(text, source);
  NumberLines lines(text, source);
  lines.next_word("a keyword");
  const std::vector<Index> shape = read_shape(lines);
  if (source.options.wants_table() && keyword != "tensor" && keyword != "matrix")
    source.refuse("holds a tensor, not a table of samples");
  if (keyword == "sptensor") return read_sparse(lines, shape, source);
  if (keyword == "ktensor") return read_kruskal(lines, shape, source);
  DenseArray array{shape, read_numbers(lines, checked_size(shape, source)), lines.tolerance()};
  require_end(lines);
  if (keyword == "tensor") from_column_major(array);  // a matrix is written row by row
  return tensor_from_array(array, source);
}

NamedTensor parse_frostt(std::string_view text, Source& source) {
  NumberLines lines(text, source);
  lines.next_line();
  if (std::ssize(lines.words()) > max_packed_order || !parse_integer(lines.words()[0])) {
    lines.refuse("not a line of indices and a value; for a table of samples give --moment or --cumulant");
  }
  EntryList list{static_cast<int>(lines.words().size()) - 1};
  const int n = read_entries(lines, list, source.options.size, source);
  if (list.base == 0 && source.options.index_base == "auto") source.note("an index is 0, so indices count from 0");
  return {tensor_from_list(n, list, source)};
}

std::string toolbox_text(const Tensor& tensor) {
  if (tensor.is_sum_of_powers() && tensor.radial() == 0) return kruskal_text(tensor);
  if (auto sparse = sparse_entries(tensor)) return sparse_text(tensor, std::move(*sparse));
  return head_text("tensor", tensor) + fmt::format("{}\n", fmt::join(full_array(tensor), "\n"));
}

}  // namespace srank
