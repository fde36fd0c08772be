// A job: one task on one tensor, with its plugins built. The command line, experiments, C++ and Python each make
// one, and hand it to run_job.
#pragma once

#include "api/maximize.hpp"
#include "kernel/solve/certify.hpp"

namespace srank {

enum class Task { approx, norm, maximize, verify, verify_certificate };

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
  /// Null for a generator.
  std::shared_ptr<const RunInput> at_hand{};

  InputFacts facts() const {
    return at_hand ? InputFacts{n, d, at_hand->tensor, at_hand->known} : InputFacts{n, d};
  }
};

/// Earlier fits for tensors of one shape.
struct StoredFits {
  std::vector<Decomposition> terms{};
  /// A digest of their records.
  std::string content{};
};

struct Start {
  Decomposition terms{};
  /// A digest of the file's bytes.
  std::string content{};
  /// Reads those of a folder of results, as the run begins. Empty unless `start` names one.
  std::function<StoredFits()> read_fits{};
  /// Whether that is the folder which the run itself goes to.
  bool is_own_folder = false;
};

/// The directions that a user expects a result to have.
struct KnownDirections {
  /// Unit vectors, in the units of the input's table. Null if none are given.
  std::shared_ptr<const Matrix> vectors{};
  /// A digest of the file's bytes.
  std::string content{};
};

/// A tensor that is at hand.
SRANK_API TensorSource source_of(NamedTensor named);

/// A certificate that is yet to be checked.
struct OfferedCertificate {
  Certificate claims{};
  /// If it is about tensors of another shape, this says so, and there are no claims.
  std::string other_shape{};
};

struct Job {
  Task task = Task::approx;
  TensorSource source{};
  std::optional<double> epsilon{};
  bool relative = false;
  /// In place of epsilon: the best fit with this many terms.
  std::optional<Index> rank{};
  bool want_curve = false;
  bool prove = false;
  bool want_certificate = false;
  bool keep_trying = false;
  bool want_exact = false;
  Seed seed{};
  int threads = 1;
  Start start{};
  KnownDirections truth{};
  /// For the two tasks that verify.
  std::optional<Tensor> approximation{};
  OfferedCertificate certificate{};

  // configure_plugins fills in the rest.
  /// Outside Task::approx, at most its norm and its time limit are set.
  Method method{};
  std::optional<Maximizer> maximizer{};
  Metrics metrics{};
  /// Whether a plugin has asked about the input while it was built.
  bool plugins_know_input = false;
  /// The digests of the files that parameters name.
  std::string array_content{};

  /// Empty if it reads no file.
  std::string input_digests() const { return source.content + start.content + truth.content + array_content; }
};

/// Builds the plugins that the job's task needs, and declares their parameters and its limits. Throws InputError.
SRANK_API void configure_plugins(Configuration& configuration, Job& job);

/// Nothing if it is not given.
SRANK_API std::optional<double> configure_epsilon(Configuration& configuration);
/// Throws InputError if the job wants rational terms for a tensor at hand whose coefficients are not exact.
SRANK_API void require_exact_input(const Configuration& configuration, const Job& job);
/// Throws InputError if the job's tensor has unknown entries, and its answer would depend on them.
SRANK_API void require_known_entries(const Job& job);
SRANK_API std::int64_t configure_repeat(Setup& setup);
SRANK_API Limits configure_limits(Setup& setup);

}  // namespace srank
