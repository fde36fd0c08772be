// The current records of a folder, without their vectors: small enough to hold for a whole sweep.
#pragma once

#include <cmath>

#include "experiment/record.hpp"
#include "sweep/folder.hpp"

namespace srank {

/// One record. A number that it lacks is NaN.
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
  double epsilon = NAN;
  double rank = NAN;
  double rank_lower_bound = NAN;
  double theorem_bound = NAN;
  double generic_rank = NAN;
  double value = NAN;
  double lower = NAN;
  double upper = NAN;
  double weight_sum = NAN;
  double seconds = NAN;
  /// Rank and error, thinned if long.
  std::vector<std::pair<float, float>> trace;
  /// For each parameter, the position of its value; 0 if the run has none.
  std::vector<std::uint32_t> codes;
  /// By the positions in Results::extras.
  std::vector<double> extras{};

  std::uint32_t code(std::size_t parameter) const { return parameter < codes.size() ? codes[parameter] : 0; }
  double extra(std::size_t position) const { return position < extras.size() ? extras[position] : NAN; }
  /// Whether time ended the run, so that what it found depends on the machine's load.
  bool was_interrupted() const { return stop == to_string(Stop::interrupted); }
  bool is_ok() const { return status == to_string(Status::ok); }
};

struct ResultParameter {
  std::string path;
  /// The first is null.
  std::vector<Json> values{Json()};
};

struct Results {
  /// sweep.json without its ids; empty if the folder has none.
  Json manifest = Json::object();
  std::string name;
  std::vector<ResultParameter> parameters;
  /// The numbers that only some runs have, such as metrics.steps, with their positions in a row.
  std::map<std::string, std::size_t> extras;
  /// In the order of the plan.
  std::vector<ResultRow> rows;
  /// Planned runs with no record yet, and records of runs that are no longer planned.
  std::size_t missing = 0;
  std::size_t superseded = 0;

  /// Whether any run measured a norm or a maximum.
  bool has_measurements() const;
  std::optional<std::size_t> find(const std::string& path) const;
  const Json& value(const ResultRow& row, std::size_t parameter) const {
    return parameters[parameter].values[row.code(parameter)];
  }
};

Results load_results(const std::filesystem::path& folder, const NoteSink& note);

}  // namespace srank
