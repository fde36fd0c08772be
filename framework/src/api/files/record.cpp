#include "api/files/record.hpp"

#include <fmt/format.h>

#include <cmath>

#include "api/recovery.hpp"
#include "kernel/solve/rank_bounds.hpp"

namespace srank {
namespace {

Json record_head(const Job& job, Status status, const std::string& message) {
  Json record{{"format", format_version}, {"status", to_string(status)}};
  if (status != Status::ok) record["message"] = message.empty() ? "no reason was given" : message;
  record["n"] = job.source.n;
  record["d"] = job.source.d;
  return record;
}

Json interval_json(const Measurement& measurement) {
  Json object{{"value", measurement.value},
              {"lower", measurement.lower},
              {"upper", measurement.upper},
              {"evidence", to_string(measurement.evidence)}};
  if (measurement.evidence == Evidence::statistical) object["confidence"] = measurement.confidence;
  object["method"] = measurement.method;
  return object;
}

/// A count, as a JSON integer where it fits one exactly.
Json count_json(double count) {
  return std::abs(count) < 0x1p53 && count == std::floor(count) ? Json(std::llround(count)) : Json(count);
}

void add_terms(Json& record, const Decomposition& terms, Vectors vectors) {
  record["weights"] = to_json_array(terms.weights);
  if (vectors == Vectors::listed) record["vectors"] = columns_to_json(terms.vectors);
  record["weight_sum"] = terms.weight_sum();
}

/// The largest weight over the HS norm of the terms' sum, if that is large. Terms that lie apart give at most 1.
std::optional<double> heavy_cancellation(const Decomposition& terms, int d) {
  constexpr double heavy = 10;
  if (terms.rank() < 2) return std::nullopt;
  Index heaviest = 0;
  const double largest = terms.weights.cwiseAbs().maxCoeff(&heaviest);
  // No value exceeds the norm, and one value is far cheaper.
  const Eigen::ArrayXd cosines = terms.vectors.transpose() * terms.vectors.col(heaviest);
  if (heavy * std::abs((terms.weights.array() / largest * cosines.pow(d)).sum()) > 1) return std::nullopt;
  const double ratio = 1 / Tensor::from_powers(d, terms.weights / largest, terms.vectors).hs_bounds(1e-3).upper;
  return ratio >= heavy ? std::optional(ratio) : std::nullopt;
}

void add_bounds(Json& record, const Tensor& tensor, const Solution& solution) {
  if (solution.rank_lower_bound) {
    record["rank_lower_bound"] = *solution.rank_lower_bound;
    record["rank_lower_bound_method"] = solution.rank_lower_bound_method;
  } else {
    record["rank_lower_bound_omitted"] = solution.why_no_floor;
  }
  if (solution.rank_lower_bound_may_rise) record["rank_lower_bound_may_rise"] = true;
  record["optimal"] = solution.optimal;
  if (solution.theorem_bound && std::isfinite(*solution.theorem_bound)) {
    record["theorem_bound"] = count_json(*solution.theorem_bound);
  }
  if (const double generic = generic_rank(tensor.n(), tensor.d()); std::isfinite(generic)) {
    record["generic_rank"] = count_json(generic);
  }
}

Json recovery_json(const Recovery& recovery) {
  const auto& [true_rank, recovered, mean_cosine, least_cosine, term_error] = recovery_keys;
  Json object{{true_rank, recovery.true_rank},
              {recovered, recovery.recovered},
              {mean_cosine, recovery.mean_cosine},
              {least_cosine, recovery.least_cosine}};
  if (recovery.term_error) object[term_error] = *recovery.term_error;
  return object;
}

/// The part of a record that the check alone fills.
Json checked_record(const Job& job, const Result& result, Vectors vectors) {
  Json record = record_head(job, result.status, result.message);
  record["epsilon"] = result.epsilon;
  if (!has_terms(result)) return record;
  record["rank"] = result.terms.rank();
  record["error"] = interval_json(result.error);
  if (result.tensor_norm) record["tensor_norm"] = interval_json(*result.tensor_norm);
  add_terms(record, result.terms, vectors);
  if (result.stop == Stop::interrupted) record["stop"] = to_string(result.stop);
  return record;
}

/// Makes the record of each kind of answer.
struct Recorder {
  const Job& job;
  /// Null for a failure.
  const RunInput* input;
  Vectors vectors;

  Json operator()(const Failure& failure) const {
    // A check that a norm declines has shown nothing, and must not pass for done.
    const bool is_unchecked = job.task == Task::verify && failure.status == Status::skipped;
    Json record = record_head(job, is_unchecked ? Status::uncertified : failure.status, failure.message);
    if (job.epsilon && !job.relative) record["epsilon"] = *job.epsilon;
    return record;
  }

  Json operator()(const Approximation& found) const {
    Json record = checked_record(job, found, vectors);
    if (!has_terms(found)) return record;
    if (found.exact) record["exact"] = {{"weights", found.exact->weights}, {"vectors", found.exact->vectors}};
    add_bounds(record, input->tensor, found);
    if (const auto ratio = heavy_cancellation(found.terms, input->tensor.d())) record["cancellation"] = *ratio;
    if (!input->variables.empty()) record["variables"] = input->variables;
    if (input->to_data) record["directions"] = columns_to_json(directions_of(*input, found.terms));
    record["stop"] = to_string(found.stop);
    if (!found.note.empty()) record["note"] = found.note;
    record["trace"] = found.trace;
    for (const auto& [terms, error] : found.curve) {
      Json fit{{"rank", terms.rank()}, {"error", interval_json(error)}};
      add_terms(fit, terms, vectors);
      record["curve"].push_back(std::move(fit));
    }
    record["seconds"] = found.seconds;
    if (found.recovery) record["recovery"] = recovery_json(*found.recovery);
    if (!found.why_no_recovery.empty()) record["recovery_omitted"] = found.why_no_recovery;
    return record;
  }

  Json operator()(const Verification& checked) const {
    Json record = checked_record(job, checked, vectors);
    if (checked.is_sum_of_powers) return record;
    for (const char* key : {"rank", "weights", "vectors", "weight_sum"}) record.erase(key);
    return record;
  }

  Json operator()(const Measured& found) const {
    Json record = record_head(job, Status::ok, "");
    record.update(interval_json(found.interval));
    if (found.interval.point) record["point"] = to_json_array(*found.interval.point);
    if (!input->variables.empty()) record["variables"] = input->variables;
    if (const auto& terms = found.interval.decomposition) {
      record["rank"] = terms->rank();
      add_terms(record, heaviest(*terms, terms->rank()), vectors);
    }
    if (found.type2 && std::isfinite(*found.type2)) record["type2"] = *found.type2;
    if (found.is_cut_short) record["stop"] = to_string(Stop::interrupted);
    record["seconds"] = found.seconds;
    return record;
  }

  Json operator()(const CertificateCheck& check) const {
    Json record = record_head(job, check.status, check.message);
    if (const auto& bound = check.bound)
      record["bound"] = {{"lower", bound->lower}, {"upper", bound->upper}, {"rank", bound->rank}};
    if (const auto& floor = check.floor)
      record["floor"] = {{"rank", floor->rank}, {"distance", floor->distance}, {"norm", floor->norm}};
    if (check.floor && check.floor->covariance.size() > 0)
      record["floor"]["covariance"] = columns_to_json(check.floor->covariance);
    return record;
  }
};

}  // namespace

Json record_of(const Job& job, const Outcome& outcome, Vectors vectors) {
  Json record = std::visit(Recorder{job, outcome.input.get(), vectors}, outcome.answer);
  for (const auto& [key, value] : outcome.metrics)
    record["metrics"][key] = std::isfinite(value) ? count_json(value) : Json();
  return record;
}

bool counts_as_done(const std::string& status) {
  return status == to_string(Status::ok) || status == to_string(Status::skipped);
}

Json to_json(const Value& value) {
  const double* real = std::get_if<double>(&value);
  if (real != nullptr && std::isinf(*real)) return to_text(value);
  return std::visit([](const auto& held) { return Json(held); }, value);
}

Json to_json(const Parameters& parameters) {
  Json object = Json::object();
  for (const auto& [path, value] : parameters) object[path] = to_json(value);
  return object;
}

std::string value_text(const Json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_number_float()) return fmt::format("{}", value.get<double>());
  return value.is_null() ? "" : json_line(value);
}

Settings settings_from_json(const Json& parameters, const std::string& place) {
  Settings settings;
  for (const auto& item : parameters.items()) {
    const Json& value = item.value();
    settings[item.key()] = {value.is_string() ? value.get<std::string>() : json_line(value), place};
  }
  return settings;
}

}  // namespace srank
