// Runs a decomposer and grades what it returns.
#pragma once

#include <srank/srank.hpp>

#include "kernel/solve/measure.hpp"
#include "kernel/tensor/decomposition.hpp"

namespace srank {

/// The limits that every algorithm takes.
struct Limits {
  Index max_rank = std::numeric_limits<Index>::max();
  double seconds = infinity;
  bool accept_estimate = false;
  /// Those of an algorithm that has these parameters. They hold for terms from elsewhere too.
  bool positive = false;
  double max_weight_sum = infinity;

  bool allows(const Vector& weights) const {
    constexpr double rounding = 1 + 1e-12;
    return weights.lpNorm<1>() <= max_weight_sum * rounding && !(positive && (weights.array() < 0).any());
  }
};

/// The three plugins of a run.
struct Method {
  std::shared_ptr<const Norm> norm;
  std::shared_ptr<const Sampler> sampler;
  std::shared_ptr<const Decomposer> decomposer;
  Limits limits{};
  bool has_default_sampler = false;
  /// If set, it goes on from the decomposer's result until time ends or the rank meets the floor.
  std::shared_ptr<const Decomposer> long_search{};
};

/// The seed of a run's streams.
struct Seed {
  std::uint64_t seed = 0;
  std::int64_t repeat = 0;
  /// Sets the search apart from others on the same draw. Empty for the usual one.
  std::string search{};

  Random stream(const std::string& label) const { return Random(seed, label + "/" + std::to_string(repeat)); }
  Random search_stream(const std::string& label) const { return stream(label + search); }
};

struct Solution;
struct ExactPolynomial;

/// Asks for whole vectors whose powers span a tensor, near those of a fit or in its family.
struct WholeVectorRequest {
  const Tensor& tensor;
  const Decomposition& fit;
  Random& random;
  Interrupted interrupted;
  /// Whether only time should end the search.
  bool is_patient;
  /// The kernel's check of such vectors, one per column. Once it is true, no more are wanted.
  std::function<bool(const Matrix&)> takes;
};

struct ExactGoal {
  std::shared_ptr<const ExactPolynomial> form;
  std::function<void(const WholeVectorRequest&)> search;
};

struct Problem {
  Tensor tensor;
  /// Unset: the best fit within the limit on rank, whose error then stands as epsilon.
  std::optional<double> epsilon{};
  bool relative = false;
  Seed seed{};
  bool want_curve = false;
  std::function<void(Index, double)> progress = [](Index, double) {};
  Decomposition start{};
  bool prove = false;
  bool want_certificate = false;
  /// Earlier fits of this shape, and perhaps of this tensor. The best of them may stand in for the start.
  std::vector<Decomposition> stored_fits{};
  /// With a long search: hears of each better result, from any thread but one at a time.
  std::function<void(const Solution&)> improved = [](const Solution&) {};
  /// If rational terms are wanted.
  std::optional<ExactGoal> exact{};
};

struct Solution : Result {
  /// Why there is no floor, if there is none.
  std::string why_no_floor{};
  /// If one was wanted. Its floor can lie below the one above, since not every proof has a certificate.
  std::shared_ptr<const Certificate> floor_certificate{};
};

/// Whether the error, or the norm behind a relative tolerance, is statistical.
inline bool rests_on_a_sample(const Result& result) {
  return result.error.evidence == Evidence::statistical ||
         (result.tensor_norm && result.tensor_norm->evidence == Evidence::statistical);
}

/// Whether the run came as far as the check, so that its terms and their error mean something.
inline bool has_terms(const Result& result) {
  return result.status != Status::skipped && result.status != Status::failed;
}

inline void add_note(Result& result, const std::string& note) {
  result.note += (result.note.empty() ? "" : "; ") + note;
}

/// Never throws for a plugin's fault: the status tells it.
SRANK_API Solution solve(const Problem& problem, const Method& method, Deadline& deadline);

/// The kernel's check of given terms: fills status, message, epsilon, terms and error.
SRANK_API Solution verify(const Problem& problem, const Norm& norm, const Tensor& approximation,
                          Deadline& deadline);

/// For a result whose terms have been replaced by better ones.
void end_curve_at_result(Result& result);

/// The status and message for the exception being handled. The message is short enough for a record.
SRANK_API std::pair<Status, std::string> current_failure();

/// The `count` terms with the largest absolute weights, in that order.
SRANK_API Decomposition heaviest(const Decomposition& terms, Index count);

}  // namespace srank
