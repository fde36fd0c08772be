// Where a run's tensor comes from: a generator, a file or a polynomial. And the other files of a run.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "io/input.hpp"
#include "solve/solve.hpp"

namespace srank {

using NoteSink = std::function<void(const std::string&)>;

struct RunInput : NamedTensor {
  /// A generator's true terms.
  std::optional<Decomposition> truth{};
};

struct TensorSource {
  int n = 0;
  int d = 0;
  /// A digest of the file's bytes; empty for a generator or a polynomial, which their parameters fix.
  std::string content{};
  std::vector<std::string> variables{};
  std::function<std::shared_ptr<const RunInput>(const Seed&)> make{};
};

struct Start {
  Decomposition terms{};
  /// A digest of the file's bytes.
  std::string content{};
};

/// The directions that a user expects a result to have.
struct KnownDirections {
  /// Unit vectors, in the units of the input's table. Null if none are given.
  std::shared_ptr<const Matrix> vectors{};
  /// A digest of the file's bytes.
  std::string content{};
};

/// Reads each input once, however many runs use it.
class InputCache {
 public:
  /// A run packs its own tensor, within its time limit. If the cache `packs`, many runs share that work.
  explicit InputCache(NoteSink note, bool packs = false) : note_(std::move(note)), packs_(packs) {}

  /// Declares `tensor` and what goes with it. `epsilon` is the run's, which a generator may follow.
  TensorSource configure(Configuration& configuration, std::optional<double> epsilon);

  /// Declares `start`, if it is given.
  Start configure_start(Configuration& configuration, const TensorSource& source);

  /// Declares `truth`, if it is given.
  KnownDirections configure_truth(Configuration& configuration, const TensorSource& source);

 private:
  TensorSource configure_input(Configuration& configuration, bool is_file);

  NoteSink note_;
  bool packs_;
  std::map<std::string, TensorSource> loaded_;
  std::map<std::string, Start> starts_;
  std::map<std::string, KnownDirections> truths_;
};

/// The tensor in a second file's bytes, which must have the source's n and d. Throws InputError.
Tensor read_approximation(std::string bytes, const std::string& name, const TensorSource& source,
                          const NoteSink& note);

}  // namespace srank
