// Reading and writing tensors, and making them from samples. Every call throws InputError with the cause.
#pragma once

#include <map>
#include <optional>
#include <srank/tensor.hpp>
#include <string>
#include <vector>

namespace srank {

/// The input options, spelled as the keys of `tensor` in an experiment file: {{"moment", "4"}, {"whiten",
/// "true"}}.
using ReadOptions = std::map<std::string, std::string>;

/// The terms of the sum over i of weights[i] <vectors[i], x>^d, in rational numbers such as "-1/24".
struct ExactTerms {
  std::vector<std::string> weights{};
  std::vector<std::vector<std::string>> vectors{};
};

struct NamedTensor {
  Tensor tensor;
  /// The user's names for the coordinates, or none.
  std::vector<std::string> variables{};
  /// For a standardised or whitened table: takes a vector back to the scale of the table's columns.
  std::optional<Matrix> to_data{};
  /// What the user should know about how it was read.
  std::vector<std::string> notes{};
  /// With the option `missing: ignore`, if an entry is NaN: the share of each entry's permutations that are known.
  /// Where that is 0, `tensor` holds 0. It serves as `norm.weights` of the norm `entries`.
  std::optional<Tensor> known{};
  /// The terms of `tensor` as rational numbers, if it has them. A .txt or .tex file then shows these.
  std::optional<ExactTerms> exact{};
};

/// A file in any format that the command line reads.
SRANK_API NamedTensor read_tensor(const std::string& path, const ReadOptions& options = {});
/// The same from what such a file would hold, such as a polynomial.
SRANK_API NamedTensor parse_tensor(std::string content, const ReadOptions& options = {});

/// In the format that the path's ending names. A reader sees the old file or the new, never a part.
SRANK_API void write_tensor(const NamedTensor& named, const std::string& path);

/// Of samples, one per row, with NaN for a missing number. The options for tables apply.
SRANK_API NamedTensor moment(const Matrix& samples, int d, const ReadOptions& options = {});
/// The same for d up to 4.
SRANK_API NamedTensor cumulant(const Matrix& samples, int d, const ReadOptions& options = {});

}  // namespace srank
