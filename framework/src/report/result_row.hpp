// One record without its vectors: small enough to hold for every run of a sweep.
#pragma once

#include <cmath>

#include "api/files/record.hpp"
#include "experiment/identity/run_id.hpp"

namespace srank {

/// The least error that a run had reached with at most this many terms.
struct TracePoint {
  std::size_t rank;
  double error;
};

/// Traces are read at every rank up to 32, and then at 16 ranks per doubling. The first such rank from this one
/// on.
std::size_t next_trace_rank(std::size_t rank);

/// A number that the record lacks is NaN.
struct ResultRow {
  RunId id = 0;
  std::string status;
  std::string message;
  std::string evidence;
  std::string method;
  std::string stop;
  /// Whether value, lower and upper are an approximation's error, not a norm or a maximum.
  bool is_error = false;
  bool cut_short = false;
  /// Whether the tensor's norm, and with it a relative tolerance and the floor, is statistical.
  bool has_sampled_norm = false;
  /// Whether --keep-outdated let it stand.
  bool is_outdated = false;
  bool has_exact_terms = false;
  /// Absolute.
  double epsilon = NAN;
  double rank = NAN;
  double rank_lower_bound = NAN;
  double theorem_bound = NAN;
  double generic_rank = NAN;
  double value = NAN;
  double lower = NAN;
  double upper = NAN;
  double weight_sum = NAN;
  double cancellation = NAN;
  double type2 = NAN;
  double seconds = NAN;
  /// What a relative tolerance is a share of: the lower end of the tensor's norm.
  double tensor_norm = NAN;
  /// By rising rank, with at most one point for each rank at which it is read.
  std::vector<TracePoint> trace;
  /// For each parameter, the position of its value; 0 if the run has none.
  std::vector<std::uint32_t> codes;
  /// By the positions in Results::extras.
  std::vector<double> extras;

  std::uint32_t code(std::size_t parameter) const { return parameter < codes.size() ? codes[parameter] : 0; }
  double extra(std::size_t position) const { return position < extras.size() ? extras[position] : NAN; }
  void set_extra(std::size_t position, double number);
  /// In the units of a relative tolerance.
  double relative_error() const { return tensor_norm > 0 ? value / tensor_norm : NAN; }
  /// Whether time ended the run, so that what it found depends on the machine's load.
  bool was_interrupted() const { return stop == to_string(Stop::interrupted); }
  bool is_statistical() const { return has_sampled_norm || evidence == to_string(Evidence::statistical); }
  bool is_ok() const { return status == to_string(Status::ok); }
};

/// All but the codes and the extras.
ResultRow row_of(RunId id, const Json& record);

/// NaN unless the key is there and holds a number.
double number_in(const Json& object, const char* key);

}  // namespace srank
