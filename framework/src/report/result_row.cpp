#include "report/result_row.hpp"

#include <algorithm>
#include <bit>

#include "sweep/folder.hpp"

namespace srank {
namespace {

constexpr std::size_t whole_trace_ranks = 32;

std::vector<TracePoint> errors_seen(const Json& record) {
  std::vector<TracePoint> seen;
  const auto add = [&](const Json& rank, const Json& error) {
    if (rank.is_number_unsigned() && error.is_number()) seen.push_back({rank, error});
  };
  if (record.contains("curve")) {
    for (const Json& fit : record["curve"]) add(fit.at("rank"), fit.at("error").at("value"));
  } else if (record.contains("trace") && record.contains("rank")) {
    // At the result's own rank the checked error stands in for the algorithm's.
    for (const Json& point : record["trace"]) {
      if (point.at(0) != record["rank"]) add(point.at(0), point.at(1));
    }
    add(record["rank"], record.at("error").at("value"));
  }
  return seen;
}

std::vector<TracePoint> least_errors(std::vector<TracePoint> seen) {
  std::sort(seen.begin(), seen.end(), [](const TracePoint& a, const TracePoint& b) { return a.rank < b.rank; });
  std::vector<TracePoint> trace;
  for (const TracePoint& point : seen) {
    if (!trace.empty() && point.error >= trace.back().error) continue;
    if (!trace.empty() && next_trace_rank(trace.back().rank) == next_trace_rank(point.rank)) trace.pop_back();
    trace.push_back(point);
  }
  trace.shrink_to_fit();
  return trace;
}

void add_tensor_norm(ResultRow& row, const Json& record) {
  if (record.contains("tensor_norm")) {
    row.tensor_norm = number_in(record["tensor_norm"], "lower");
    row.has_sampled_norm = text_in(record["tensor_norm"], "evidence") == to_string(Evidence::statistical);
  } else if (const Json& parameters = record["params"]; parameters.value("relative", Json()) == true) {
    // A record may have only the two tolerances.
    if (row.is_error) row.tensor_norm = row.epsilon / number_in(parameters, "epsilon");
  }
}

}  // namespace

std::size_t next_trace_rank(std::size_t rank) {
  const std::size_t step = std::max<std::size_t>(1, 2 * std::bit_floor(rank) / whole_trace_ranks);
  return (rank + step - 1) / step * step;
}

void ResultRow::set_extra(std::size_t position, double number) {
  if (position >= extras.size()) extras.resize(position + 1, NAN);
  extras[position] = number;
}

double number_in(const Json& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_number() ? found->get<double>() : NAN;
}

ResultRow row_of(RunId id, const Json& record) {
  ResultRow row;
  row.id = id;
  row.is_error = record.contains("error");
  row.has_exact_terms = record.contains("exact");
  row.cut_short = was_cut_short(record);
  const Json& interval = row.is_error ? record["error"] : record;
  row.status = text_in(record, "status");
  row.message = text_in(record, "message");
  row.stop = text_in(record, "stop");
  row.evidence = text_in(interval, "evidence");
  row.method = text_in(interval, "method");
  row.value = number_in(interval, "value");
  row.lower = number_in(interval, "lower");
  row.upper = number_in(interval, "upper");
  row.epsilon = number_in(record, "epsilon");
  row.rank = number_in(record, "rank");
  row.rank_lower_bound = number_in(record, "rank_lower_bound");
  row.theorem_bound = number_in(record, "theorem_bound");
  row.generic_rank = number_in(record, "generic_rank");
  row.weight_sum = number_in(record, "weight_sum");
  row.cancellation = number_in(record, "cancellation");
  row.type2 = number_in(record, "type2");
  row.seconds = number_in(record, "seconds");
  add_tensor_norm(row, record);
  row.trace = least_errors(errors_seen(record));
  return row;
}

}  // namespace srank
