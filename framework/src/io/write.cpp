#include "io/write.hpp"

#include "io/files.hpp"
#include "io/json.hpp"
#include "io/npy.hpp"
#include "plugin/text.hpp"
#include "tensor/array.hpp"

namespace srank {

void require_writable(const std::filesystem::path& path) {
  if (path.extension() != ".json" && path.extension() != ".npy")
    refuse_at(path, "the ending must be .json or .npy");
}

void write_tensor(const NamedTensor& named, const std::filesystem::path& path) {
  require_writable(path);
  const Tensor& tensor = named.tensor;
  replace_file(path, path.extension() == ".json"
                         ? json_line(tensor_to_json(named)) + "\n"
                         : npy_bytes({std::vector<Index>(tensor.d(), tensor.n()), full_array(tensor)}));
}

void write_record(const Json& record, const std::filesystem::path& path) {
  if (path.extension() == ".json") return replace_file(path, json_line(record) + "\n");
  write_tensor(tensor_from_json(record, {path}), path);
}

}  // namespace srank
