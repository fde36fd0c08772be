#include "api/files/inputs.hpp"

#include <fmt/format.h>

#include "api/files/stored_fits.hpp"
#include "api/recovery.hpp"
#include "api/tensor_family.hpp"
#include "io/arrays/npy.hpp"
#include "io/arrays/number_grid.hpp"
#include "io/encoding.hpp"
#include "io/files.hpp"
#include "io/read.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// The input options are for the first file. The second can have them only by way of convert.
std::string with_way_to_options(const std::string& message, const Source& source) {
  if (message.find(" --") == std::string::npos) return message;
  if (source.is_parameter)
    return message + "\n(a parameter's file takes no options: edit it, name its columns, or save it as .npy)";
  return message + "\n(the options are for INPUT: give this one to srank convert, and use what that writes)";
}

NamedTensor read_without_options(const InputReader& read, Source& source) {
  try {
    return read(source);
  } catch (const InputError& error) {
    throw InputError(with_way_to_options(error.what(), source));
  }
}

TensorSource generated(const TensorFamily& family) {
  return {.n = family.n(), .d = family.d(), .make = [family](const Seed& seed) {
            Generated made = family.draw(seed);
            return std::make_shared<const RunInput>(RunInput{{made.tensor}, std::move(made.truth)});
          }};
}

/// In text or .npy.
Matrix read_matrix(std::string bytes, Source& source) {
  const DenseArray array =
      bytes.starts_with(npy_magic)
          ? parse_npy(bytes, source)
          : parse_grid(decode_text(std::move(bytes), source, "save it as UTF-8"), source).array;
  if (array.shape.size() != 2 || array.numbers.size() == 0)
    source.refuse(fmt::format("has the shape {}, and is no matrix", shape_text(array.shape)));
  return Matrix::Map(array.numbers.data(), array.shape[1], array.shape[0]).transpose();
}

}  // namespace

OpenInput open_bytes(std::string name, std::string bytes) {
  return {std::move(name),
          [bytes = std::move(bytes)](Source& source) mutable { return read_tensor(std::move(bytes), source); }};
}

OpenInput open_file(const std::string& name) {
  std::string bytes = read_input(name);
  std::string content = digest(bytes);
  OpenInput input = open_bytes(input_name(name), std::move(bytes));
  input.content = std::move(content);
  return input;
}

TensorSource InputCache::configure(Configuration& configuration, std::optional<double> epsilon) {
  if (const auto& held = held_.tensor) return configure_input(configuration, held->name, [&] { return *held; });
  const char* fallback =
      configuration.has("tensor.poly") ? "poly" : (configuration.has("tensor.file") ? "file" : "planted");
  const std::string kind = configuration.text("tensor", fallback, "Where the tensor comes from");
  if (kind != "file" && kind != "poly") return generated(TensorFamily(configuration, epsilon));
  const std::string key = "tensor." + kind;
  if (!configuration.has(key)) configuration.refuse(key, "is missing");
  const std::string text = configuration.text(key, "", "The input");
  if (kind == "file") return configure_input(configuration, input_name(text), [&] { return open_file(text); });
  return configure_input(configuration, "--poly", [&] { return open_bytes("--poly", text); });
}

TensorSource InputCache::configure_input(Configuration& configuration, const std::string& name,
                                         const std::function<OpenInput()>& open) {
  Source source{name, declare_input(configuration)};
  const auto task = configuration.parameters().find("task");
  source.is_maximized = task != configuration.parameters().end() && to_text(task->second) == "maximize";
  std::string identity;
  for (const auto& [path, value] : configuration.parameters()) {
    if (path.starts_with("tensor.")) identity += path + '\0' + to_text(value) + '\0';
  }
  TensorSource& input = loaded_[identity];
  if (!input.make) {
    const OpenInput opened = open();
    NamedTensor named = opened.read(source);
    for (const std::string& note : source.notes) note_(note);
    if (packs_) named.tensor = named.tensor.prepared();
    input = source_of(std::move(named));
    input.content = opened.content;
  }
  for (const auto& [size, own] : {std::pair{"n", input.n}, {"d", input.d}}) {
    const auto given = configuration.integer(size, own, {}, "Fixed by the input");
    if (given != own)
      configuration.refuse(size, fmt::format("is {}, but {} has {} = {}", given, source.name, size, own));
  }
  return input;
}

Start InputCache::read_start(const OpenInput& input, const TensorSource& source) const {
  const Tensor tensor = read_approximation(input, source, note_);
  if (!is_plain_sum(tensor))
    refuse_at(input.name, "is not a plain sum of powers, such as srank approx writes to .json, .npz or .ktensor");
  return {tensor.terms(), input.content};
}

Start InputCache::open_start(const std::string& name, const TensorSource& source) const {
  std::error_code error;
  const auto whole_path = [&](const std::filesystem::path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error) / "";
  };
  // What a sweep itself writes can be no part of its runs' ids.
  if (!own_folder_.empty() && whole_path(name) == whole_path(own_folder_)) {
    const auto read = [name, n = source.n, d = source.d] {
      return read_stored_fits(name, n, d, [](const std::string& /*the sweep has shown it*/) {});
    };
    return {.read_fits = read, .is_own_folder = true};
  }
  if (!std::filesystem::is_directory(name, error)) return read_start(open_file(name), source);
  require_results_folder(name);
  const auto fits = std::make_shared<const StoredFits>(read_stored_fits(name, source.n, source.d, note_));
  return {.content = fits->content, .read_fits = [fits] { return *fits; }};
}

Start InputCache::configure_start(Configuration& configuration, const TensorSource& source) {
  try {
    if (held_.start) return read_start(*held_.start, source);
    if (!configuration.has("start")) return {};
    const std::string file =
        configuration.text("start", "", "Terms to begin with: a file, or a folder of results");
    const std::string identity = fmt::format("{} {} {} {}", source.n, source.d, join(source.variables, ","), file);
    if (!starts_.contains(identity)) starts_.emplace(identity, open_start(file, source));
    return starts_.at(identity);
  } catch (const InputError& error) {
    configuration.refuse("start", std::string("cannot be used: ") + error.what());
  }
}

KnownDirections InputCache::configure_truth(Configuration& configuration, const TensorSource& source) {
  if (held_.truth) return {std::make_shared<const Matrix>(unit_directions(*held_.truth, source.n, "truth"))};
  if (!configuration.has("truth")) return {};
  Source file{configuration.text("truth", "", "A matrix whose columns are the true directions")};
  KnownDirections& known = truths_[fmt::format("{} {}", source.n, file.name)];
  if (known.vectors) return known;
  try {
    const std::string bytes = read_file(file.name);
    known = {std::make_shared<const Matrix>(unit_directions(read_matrix(bytes, file), source.n, file.name)),
             digest(bytes)};
  } catch (const InputError& error) {
    configuration.refuse("truth", std::string("cannot be used: ") + error.what());
  }
  for (const std::string& text : file.notes) note_(text);
  return known;
}

const ArrayInput& InputCache::read_array_at(const std::string& path, const std::string& file) {
  const bool is_held = held_.arrays.contains(path);
  const std::string key = is_held ? "held " + path : "file " + file;
  if (arrays_.contains(key)) return arrays_.at(key);
  const OpenInput input = is_held ? held_.arrays.at(path) : open_file(file);
  Source source{.name = input.name, .is_parameter = true};
  NamedTensor named = read_without_options(input.read, source);
  for (const std::string& text : source.notes) note_(with_way_to_options(text, source));
  auto value = source.parameter ? source.parameter : std::make_shared<const ArrayParameter>(named.tensor);
  return arrays_[key] = {input.name, std::move(value), std::move(named.variables), input.content};
}

std::shared_ptr<const std::vector<const ArrayInput*>> InputCache::serve_arrays(Configuration& configuration) {
  auto served = std::make_shared<std::vector<const ArrayInput*>>();
  configuration.read_arrays_with([this, served](const std::string& path, const std::string& file) {
    return served->emplace_back(&read_array_at(path, file))->value;
  });
  return served;
}

std::vector<std::string> InputCache::held_array_paths() const {
  std::vector<std::string> paths;
  paths.reserve(held_.arrays.size());
  for (const auto& [path, input] : held_.arrays) paths.push_back(path);
  return paths;
}

void require_same_variables(const ArrayInput& array, const TensorSource& source) {
  const auto& variables = source.variables;
  if (array.variables.size() != variables.size()) return;
  for (std::size_t column = 0; column < variables.size(); ++column) {
    const std::string& name = array.variables[column];
    if (name == variables[column]) continue;
    const auto other = std::find(variables.begin(), variables.end(), name);
    if (other == variables.end()) continue;
    refuse_at(array.name, fmt::format("{} is its column {}, but the input's variable {}; give both one order",
                                      in_quotes(name), column + 1, other - variables.begin() + 1));
  }
}

Tensor read_approximation(const OpenInput& input, const TensorSource& source, const NoteSink& note) {
  Source file{input.name};
  file.expected_variables = source.variables.empty() ? default_variables(source.n) : source.variables;
  file.expected_order = source.d;
  const NamedTensor named = read_without_options(input.read, file);
  for (const std::string& text : named.notes) note(with_way_to_options(text, file));
  if (named.tensor.n() != source.n || named.tensor.d() != source.d) {
    file.refuse(fmt::format("has n = {}, d = {}, but the input has n = {}, d = {}", named.tensor.n(),
                            named.tensor.d(), source.n, source.d));
  }
  if (!named.variables.empty() && !source.variables.empty() && named.variables != source.variables) {
    note(input.name + ": its variables are not the input's; they are matched by position");
  }
  return named.tensor;
}

}  // namespace srank
