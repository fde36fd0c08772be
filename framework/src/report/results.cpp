#include "report/results.hpp"

#include <fmt/core.h>

#include <unordered_map>

#include "support/text.hpp"

namespace srank {
namespace {

constexpr std::size_t whole_trace_points = 32;

double number_in(const Json& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_number() ? found->get<double>() : NAN;
}

/// Keeps every rank up to 32, and then 16 per doubling: the same ranks in every run.
std::vector<std::pair<float, float>> thinned_trace(const Json& record) {
  std::vector<std::pair<float, float>> trace;
  const auto add = [&](const Json& rank, const Json& error) {
    if (!rank.is_number_unsigned() || !error.is_number()) return;
    const auto number = rank.get<std::size_t>();
    const std::size_t step = std::max<std::size_t>(1, 2 * std::bit_floor(number) / whole_trace_points);
    if (number % step == 0) trace.emplace_back(static_cast<float>(number), error.get<float>());
  };
  if (record.contains("curve")) {
    for (const Json& fit : record["curve"]) add(fit.at("rank"), fit.at("error").at("value"));
  } else if (record.contains("trace")) {
    for (const Json& point : record["trace"]) add(point.at(0), point.at(1));
  }
  trace.shrink_to_fit();
  return trace;
}

class RowMaker {
 public:
  explicit RowMaker(Results& results) : parameters_(results.parameters), extras_(results.extras) {}

  ResultRow make(RunId id, const Json& record) {
    const bool is_error = record.contains("error");
    const Json& interval = is_error ? record["error"] : record;
    ResultRow row{id,
                  text_in(record, "status"),
                  text_in(record, "message"),
                  text_in(interval, "evidence"),
                  text_in(interval, "method"),
                  text_in(record, "stop"),
                  is_error,
                  was_cut_short(record),
                  number_in(record, "epsilon"),
                  number_in(record, "rank"),
                  number_in(record, "rank_lower_bound"),
                  number_in(record, "theorem_bound"),
                  number_in(record, "generic_rank"),
                  number_in(interval, "value"),
                  number_in(interval, "lower"),
                  number_in(interval, "upper"),
                  number_in(record, "weight_sum"),
                  number_in(record, "seconds"),
                  thinned_trace(record),
                  std::vector<std::uint32_t>(parameters_.size())};
    for (const auto& item : record["params"].items()) {
      const auto [column, is_new] = columns_.try_emplace(item.key(), parameters_.size());
      if (is_new) {
        parameters_.push_back({item.key()});
        codes_.emplace_back();
        row.codes.push_back(0);
      }
      std::vector<Json>& values = parameters_[column->second].values;
      const auto [code, is_new_value] = codes_[column->second].try_emplace(item.value(), values.size());
      if (is_new_value) values.push_back(item.value());
      row.codes[column->second] = code->second;
    }
    for (const char* group : {"metrics", "recovery"}) add_extras(row, record, group);
    return row;
  }

 private:
  void add_extras(ResultRow& row, const Json& record, const std::string& group) {
    if (!record.contains(group) || !record[group].is_object()) return;
    for (const auto& item : record[group].items()) {
      const std::size_t position = extras_.try_emplace(group + "." + item.key(), extras_.size()).first->second;
      row.extras.resize(extras_.size(), NAN);
      row.extras[position] = number_in(record[group], item.key().c_str());
    }
  }

  std::vector<ResultParameter>& parameters_;
  std::map<std::string, std::size_t>& extras_;
  std::unordered_map<std::string, std::size_t> columns_;
  std::vector<std::map<Json, std::uint32_t>> codes_;
};

}  // namespace

std::optional<std::size_t> Results::find(const std::string& path) const {
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].path == path) return i;
  }
  return std::nullopt;
}

bool Results::has_measurements() const {
  return std::any_of(rows.begin(), rows.end(),
                     [](const ResultRow& row) { return !row.is_error && !std::isnan(row.value); });
}

Results load_results(const std::filesystem::path& folder, const NoteSink& note) {
  Results results;
  std::unordered_map<RunId, std::size_t> positions;
  auto manifest = read_manifest(folder);
  const bool is_planned = manifest.has_value();
  if (manifest) {
    for (const Json& id : (*manifest)["ids"])
      positions.emplace(parse_id(value_text(id)).value_or(0), positions.size());
    manifest->erase("ids");
    results.manifest = std::move(*manifest);
  }
  results.name = results.manifest.value("name", "results");
  results.rows.resize(positions.size());
  RowMaker maker(results);
  for_each_record(folder, note, [&](RunId id, const Json& record) {
    if (!is_planned && positions.emplace(id, positions.size()).second) results.rows.emplace_back();
    const auto position = positions.find(id);
    if (position == positions.end()) {
      ++results.superseded;
      return;
    }
    ResultRow& row = results.rows[position->second];
    if (row.status.empty() || supersedes(was_cut_short(record), row.cut_short)) row = maker.make(id, record);
  });
  results.missing = std::erase_if(results.rows, [](const ResultRow& row) { return row.status.empty(); });
  if (!is_planned && results.rows.empty()) refuse_at(folder, "holds no records; srank run --out writes them");
  if (!is_planned) note(folder.string() + ": there is no sweep.json, so every record counts as current");
  return results;
}

}  // namespace srank
