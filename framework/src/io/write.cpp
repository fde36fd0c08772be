#include "io/write.hpp"

#include <unistd.h>

#include "io/arrays/mat.hpp"
#include "io/arrays/npy.hpp"
#include "io/arrays/npz.hpp"
#include "io/arrays/tns.hpp"
#include "io/files.hpp"
#include "io/polynomials/latex_formula.hpp"
#include "io/polynomials/notation.hpp"
#include "io/polynomials/polynomial_text.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/array.hpp"
#include "kernel/tensor/decomposition.hpp"

namespace srank {
namespace {

namespace fs = std::filesystem;

std::string ending_of(const fs::path& path) { return lower_case(path.extension()); }

}  // namespace

void require_writable(const fs::path& path) {
  const std::vector<std::string> endings{".json", ".npz", ".npy", ".mat", ".tns", ".ktensor", ".txt", ".tex"};
  if (std::count(endings.begin(), endings.end(), ending_of(path)) == 0) {
    refuse_at(path, "the ending must be .json, .npz, .npy, .mat, .tns, .ktensor, .txt or .tex");
  }
  if (ending_of(path) == ".mat") require_matio(path);
  if (access(fs::absolute(path).parent_path().c_str(), W_OK) != 0) refuse_file(path, "write it");
}

void write_tensor(const NamedTensor& named, const std::string& path) {
  require_writable(path);
  if (named.known) refuse_at(path, unknown_entries_text);
  const Tensor& tensor = named.tensor;
  if (tensor.d() < 1) refuse_at(path, "the order d must be at least 1");
  if (!named.variables.empty() && std::ssize(named.variables) != tensor.n()) {
    refuse_at(path, "there must be one name for each variable, or none");
  }
  if (named.exact) require_exact_terms(*named.exact, tensor, path);
  const std::string ending = ending_of(path);
  if (ending == ".ktensor" && !is_plain_sum(tensor)) {
    refuse_at(path,
              "a ktensor holds only a plain sum of powers; write .tns, or decompose the tensor with srank approx");
  }
  if (ending == ".npz") return write_npz(arrays_of(tensor), path);
  if (ending == ".mat") {
    require_mat_size(largest_array_of(tensor), path);
    return write_mat(arrays_of(tensor), path);
  }
  if (ending == ".json") return replace_file(path, json_line(tensor_to_json(named)) + "\n");
  if (ending == ".npy")
    return replace_file(path, npy_bytes({std::vector<Index>(tensor.d(), tensor.n()), full_array(tensor)}));
  if (ending == ".tex") return replace_file(path, latex_formula(named));
  replace_file(path, ending == ".txt" ? polynomial_text(named) : toolbox_text(tensor));
}

void write_record(const Json& record, const fs::path& path) {
  if (ending_of(path) == ".json") return replace_file(path, json_line(record) + "\n");
  write_tensor(tensor_from_json(record, {path}), path);
}

}  // namespace srank
