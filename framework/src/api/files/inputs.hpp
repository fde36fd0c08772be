// Where a run's tensor comes from: a generator, a file or a polynomial. And the other files of a run.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>

#include "api/job.hpp"
#include "io/input.hpp"

namespace srank {

using NoteSink = std::function<void(const std::string&)>;

/// Reads a tensor as the source's options say. It is called once.
using InputReader = std::function<NamedTensor(Source&)>;

/// A file, a text or an object of the caller's. From here on they take one path.
struct OpenInput {
  /// For messages.
  std::string name;
  InputReader read;
  /// A digest of a file's bytes.
  std::string content{};
};

/// What a file would hold.
OpenInput open_bytes(std::string name, std::string bytes);
/// A file, or for - standard input. Throws InputError.
OpenInput open_file(const std::string& name);

/// What a caller gives in memory, in place of the settings that name files.
struct HeldInputs {
  std::optional<OpenInput> tensor{};
  std::optional<OpenInput> start{};
  std::optional<Matrix> truth{};
  /// By the parameters' paths.
  std::map<std::string, OpenInput> arrays{};
};

/// A parameter that is an array, as it was read.
struct ArrayInput {
  std::string name;
  std::shared_ptr<const ArrayParameter> value;
  /// Of its columns, or none.
  std::vector<std::string> variables;
  /// A digest of a file's bytes.
  std::string content;
};

/// Reads each input once, however many runs use it.
class InputCache {
 public:
  /// A run packs its own tensor, within its time limit. If the cache `packs`, many runs share that work.
  explicit InputCache(NoteSink note, bool packs = false, HeldInputs held = {})
      : note_(std::move(note)), packs_(packs), held_(std::move(held)) {}

  /// Declares `tensor` and what goes with it. `epsilon` is the run's, which a generator may follow.
  TensorSource configure(Configuration& configuration, std::optional<double> epsilon);

  /// For a sweep. As `start`, its folder need not exist yet, and is read anew by each run.
  void write_results_to(const std::filesystem::path& folder) { own_folder_ = folder; }

  /// Declares `start`, if it is given.
  Start configure_start(Configuration& configuration, const TensorSource& source);

  /// Declares `truth`, if it is given.
  KnownDirections configure_truth(Configuration& configuration, const TensorSource& source);

  /// Reads the arrays that the configuration's plugins declare from now on. The list gains each of them.
  std::shared_ptr<const std::vector<const ArrayInput*>> serve_arrays(Configuration& configuration);
  std::vector<std::string> held_array_paths() const;

 private:
  const ArrayInput& read_array_at(const std::string& path, const std::string& file);
  TensorSource configure_input(Configuration& configuration, const std::string& name,
                               const std::function<OpenInput()>& open);
  Start read_start(const OpenInput& input, const TensorSource& source) const;
  Start open_start(const std::string& name, const TensorSource& source) const;

  NoteSink note_;
  bool packs_;
  HeldInputs held_;
  std::filesystem::path own_folder_;
  std::map<std::string, TensorSource> loaded_;
  std::map<std::string, Start> starts_;
  std::map<std::string, KnownDirections> truths_;
  std::map<std::string, ArrayInput> arrays_;
};

/// Throws InputError if the array's columns name a variable of the source at another position.
void require_same_variables(const ArrayInput& array, const TensorSource& source);

/// The tensor in a second input, which must have the source's n and d. Throws InputError.
Tensor read_approximation(const OpenInput& input, const TensorSource& source, const NoteSink& note);

}  // namespace srank
