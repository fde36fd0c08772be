// All that a program includes to use srank as a library.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <srank/array_parameter.hpp>
#include <srank/decomposer.hpp>
#include <srank/generator.hpp>
#include <srank/io.hpp>
#include <string>
#include <utility>
#include <vector>

namespace srank {

/// The verdict of the kernel's own check.
enum class Status {
  ok,           ///< error.upper <= epsilon
  uncertified,  ///< neither of its neighbours is shown
  unmet,        ///< error.lower > epsilon; for a relative one, > its share of the norm's upper end
  skipped,      ///< a plugin declined
  timeout,      ///< time ran out first
  failed,       ///< a plugin threw or broke its contract
};

/// The word that records use.
SRANK_API const char* to_string(Status status);
SRANK_API const char* to_string(Evidence evidence);
SRANK_API const char* to_string(Stop stop);

struct Options {
  std::string algorithm = "auto";
  std::string sampler = "ascent";
  /// Whether epsilon is a share of the tensor's norm.
  bool relative = false;
  std::uint64_t seed = 0;
  int threads = 1;
  /// Parameters by dotted path, such as {"algorithm.max_rank", "50"}.
  std::map<std::string, std::string> settings{};
  /// Searched beside the built-in folder and SRANK_PLUGIN_PATH.
  std::vector<std::string> plugin_dirs{};
  /// Terms for the algorithm to begin with. Of more than the rank allows, it gets the heaviest.
  Decomposition start{};
  /// Whether Result::curve is wanted.
  bool curve = false;
  /// Called with each rank and error that the algorithm reports on its way.
  std::function<void(Index rank, double error)> progress{};
  /// Once it is true, the call returns what it has within about a second. It is asked often, from any thread.
  std::function<bool()> interrupted{};
  /// Whether to go on until the floor meets the rank or stops rising, and to work harder for a proved error.
  bool prove = false;
  /// Whether Result::certificate, or for L_inf Measurement::certificate, is wanted. It can take more work.
  bool certificate = false;
  /// The directions that the terms should have, one per column, if Result::recovery is wanted.
  Matrix truth{};
  /// The parameters that are arrays, by dotted path, such as "norm.weights".
  std::map<std::string, ArrayParameter> arrays{};
  /// Whether to search until the setting `algorithm.time_limit` ends it, or the rank meets the floor.
  bool keep_trying = false;
  /// Whether Result::exact is wanted. The tensor must have been read from a polynomial with rational
  /// coefficients, or have whole numbers for its entries.
  bool exact = false;
};

/// How well terms match the true ones, once they are paired by their directions.
struct Recovery {
  Index true_rank = 0;
  /// How many have a |cosine| of at least 0.99 with their partner.
  Index recovered = 0;
  double mean_cosine = 0;
  double least_cosine = 0;
  /// The relative HS error of the paired terms. Nothing if the true weights are not known.
  std::optional<double> term_error{};
};

/// Terms with the kernel's measurement of their error.
struct CheckedFit {
  Decomposition terms;
  Measurement error;
};

/// A checked approximation.
struct Result {
  Status status = Status::failed;
  /// Why the status is not `ok`.
  std::string message{};
  /// The absolute tolerance. A relative one is a share of the lower end of the tensor's norm.
  double epsilon = 0;
  Decomposition terms{};
  /// The kernel's measurement of tensor - terms. Meaningless when skipped or failed.
  Measurement error{};
  /// No fewer terms can meet epsilon; unset where too large to compute, or if time ran out.
  std::optional<Index> rank_lower_bound{};
  /// Only for a run that is `ok` within it.
  std::optional<double> theorem_bound{};
  /// `interrupted` if time cut any part of the run short.
  Stop stop = Stop::stalled;
  /// Pairs of rank and error, as the decomposer reported them on its way.
  std::vector<std::pair<Index, double>> trace{};
  /// The decomposer's time, without the check.
  double seconds = 0;
  /// The fits of lower rank, if they were asked for and the algorithm has them.
  std::vector<CheckedFit> curve{};
  /// For a relative tolerance.
  std::optional<Measurement> tensor_norm{};
  /// The numbers that the plugins reported.
  std::map<std::string, double> metrics{};
  /// The proof that gave the floor, and whether Options::prove might raise it.
  std::string rank_lower_bound_method{};
  bool rank_lower_bound_may_rise = false;
  /// Whether the rank is proved to be the least: it meets the floor, time was enough, and no sample is trusted.
  bool optimal = false;
  /// What proves the floor, and in L_inf the error. Null unless it was wanted and within reach.
  std::shared_ptr<const Certificate> certificate{};
  std::optional<Recovery> recovery{};
  /// What the algorithm has to say of its search, such as that it could fit only in HS.
  std::string note{};
  /// `terms` as rational numbers, if they were wanted and found. Their sum has been checked to be the tensor.
  std::optional<ExactTerms> exact{};
};

/// What a certificate proves of a tensor.
struct CertificateCheck {
  /// The tensor, less the certificate's `rank` terms, lies between these ends on the unit sphere.
  struct Bound {
    double lower;
    double upper;
    Index rank;
  };
  /// Every sum of fewer than `rank` terms is at least `distance` away, in the norm "hs", "linf", "nuclear",
  /// "normal", or an L_r such as "l2".
  struct Floor {
    Index rank;
    double distance;
    std::string norm;
    /// For "normal".
    Matrix covariance{};
  };

  /// `ok`, or else `uncertified` with the reason, and no claims.
  Status status = Status::uncertified;
  std::string message{};
  std::optional<Bound> bound{};
  std::optional<Floor> floor{};
};

/// Finds few terms within epsilon of the tensor in the named norm ("hs", "l4", "linf", ...), and checks them.
/// Throws InputError on a bad name or setting. What goes wrong in a plugin is told by the status.
SRANK_API Result approximate(const Tensor& tensor, const std::string& norm, double epsilon,
                             const Options& options = {});

/// The best fit found with at most `rank` terms. Its `epsilon` is the upper end of its error.
SRANK_API Result approximate_at_rank(const Tensor& tensor, const std::string& norm, Index rank,
                                     const Options& options = {});

/// The kernel's check alone, of terms from anywhere.
SRANK_API Result verify(const Tensor& tensor, const Decomposition& terms, const std::string& norm, double epsilon,
                        const Options& options = {});

/// Measures the tensor in the named norm. The setting `time_limit` applies. Throws InputError or Declined.
SRANK_API Measurement measure(const Tensor& tensor, const std::string& norm, const Options& options = {});

/// The largest |f| on the unit sphere, and a point where `value` is taken. The settings are those of
/// `srank maximize`, such as `goal`, `method`, `epsilon` and `time_limit`. Throws InputError or Declined.
SRANK_API Measurement maximize(const Tensor& tensor, const Options& options = {});

/// The tensor that an experiment with this seed draws from the named generator, in the repeat that the setting
/// `repeat` gives. Parameters are settings such as `tensor.m`. Throws InputError or Declined.
SRANK_API Generated generate(const std::string& generator, int n, int d, const Options& options = {});

/// Checks the certificate, and writes it as a .npz file. Throws InputError if it is null or proves nothing of this
/// tensor, or if the file cannot be written.
SRANK_API void write_certificate(const std::shared_ptr<const Certificate>& certificate, const Tensor& tensor,
                                 const std::string& path);

/// The kernel's check of such a file. Throws InputError if it is no certificate.
SRANK_API CertificateCheck verify_certificate(const Tensor& tensor, const std::string& path);

}  // namespace srank
