#include "report/record_text.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "io/lines.hpp"
#include "io/polynomials/notation.hpp"
#include "report/overview.hpp"
#include "report/text_table.hpp"

namespace srank {
namespace {

constexpr std::size_t max_listed = 24;

/// Ten digits, never on the inner side of the number.
std::string outward(const Json& end, double direction) {
  if (!end.is_number()) return "inf";
  const double number = end;
  const long double wide = number;  // so that the step outward survives at the ends of the range
  return fmt::format("{:.10g}", wide + direction * 5e-10L * std::abs(wide));
}

std::string interval_text(const Json& interval) {
  const std::string evidence = interval["evidence"];
  const std::string method = interval["method"];
  const double value = interval["value"];
  if (evidence == "exact") return fmt::format("{:.12g} (exact; {})", value, method);
  const std::string support =
      evidence == "bounds" ? "proved" : fmt::format("confidence {}", interval.value("confidence", 0.0));
  return fmt::format("{:.10g} in [{}, {}] ({}; {})", value, outward(interval["lower"], -1),
                     outward(interval["upper"], 1), support, method);
}

template <class Item>
std::string list_text(const std::vector<Item>& items, fmt::format_string<const Item&> format) {
  std::string text;
  for (std::size_t i = 0; i < std::min(items.size(), max_listed); ++i)
    text += (i == 0 ? "" : ", ") + fmt::format(format, items[i]);
  return items.size() > max_listed ? text + ", ..." : text;
}

std::string named_numbers_text(const Json& numbers) {
  std::string text;
  for (const auto& item : numbers.items()) {
    const Json& value = item.value();
    text += fmt::format("{}{} = {}", text.empty() ? "" : ", ", item.key(),
                        value.is_number_float() ? fmt::format("{:.6g}", value.get<double>()) : json_line(value));
  }
  return text;
}

std::string rank_text(const Json& record) {
  std::string rank = value_text(record["rank"]);
  if (record.value("optimal", false)) return rank + " (optimal: it meets the proved floor)";
  if (!record.contains("rank_lower_bound")) return rank;
  const std::string floor = value_text(record["rank_lower_bound"]);
  const bool rests_on_sample =
      record.contains("tensor_norm") && record["tensor_norm"]["evidence"] == "statistical";
  return rests_on_sample ? fmt::format("{} (floor {}, as sure as the norm)", rank, floor)
                         : fmt::format("{} (proved floor {})", rank, floor);
}

std::vector<std::string> exact_lines(const Json& record) {
  const ExactTerms terms{record["exact"]["weights"], record["exact"]["vectors"]};
  const PolynomialWriter writer(Notation::plain, record.value("variables", default_variables(record["n"])));
  std::vector<std::string> lines = writer.lines_of(terms, record["d"]);
  if (lines.size() > max_listed) {
    lines.resize(max_listed);
    lines.emplace_back("... (--output writes all)");
  }
  return lines;
}

std::string certified_bound_text(const Json& bound) {
  const std::string subject =
      bound["rank"] == 0 ? "f" : fmt::format("f less the {} terms", value_text(bound["rank"]));
  return fmt::format("on the unit sphere, {} lies in [{}, {}]", subject, outward(bound["lower"], -1),
                     outward(bound["upper"], 1));
}

std::string certified_floor_text(const Json& floor) {
  std::string norm = value_text(floor["norm"]);
  if (floor.contains("covariance"))
    norm += fmt::format(", for the covariance whose first row is {} (--json gives all)",
                        list_text<double>(floor["covariance"][0], "{:.6g}"));
  return fmt::format("{}: fewer terms stay at least {} from f in {}", value_text(floor["rank"]),
                     outward(floor["distance"], -1), norm);
}

}  // namespace

std::string variables_text(const std::vector<std::string>& names) {
  return on_one_line(list_text<std::string>(names, "{}"));
}

std::string record_text(const Json& record) {
  std::string text;
  const auto line = [&](const char* label, const std::string& content) {
    text += fmt::format("{:<11}{}\n", label, on_one_line(content));
  };
  const auto number = [&](const char* label, const char* key, int digits) {
    if (record.contains(key)) line(label, fmt::format("{:.{}g}", record[key].get<double>(), digits));
  };
  if (record.contains("value")) {
    line("value", interval_text(record));
  } else {
    const std::string message = text_in(record, "message");
    std::string_view rest = message;
    const std::string_view head = rest.starts_with("Traceback") ? take_line(rest) : std::exchange(rest, "");
    line("status", fmt::format("{}{}{}", value_text(record["status"]), head.empty() ? "" : ": ", head));
    while (!rest.empty()) line("", std::string(take_line(rest)));
  }
  if (record.value("stop", "") == to_string(Stop::interrupted)) line("stop", cut_short_text);
  if (record.contains("point")) line("point", list_text<double>(record["point"], "{:.8g}"));
  if (record.contains("rank")) line(record.contains("value") ? "terms" : "rank", rank_text(record));
  if (record.contains("rank_lower_bound_may_rise")) line("floor", "more work may raise it: --prove");
  if (record.contains("exact")) {
    line("exact", "the tensor is the sum of these terms, checked in rational arithmetic");
    for (const std::string& term : exact_lines(record)) line("", term);
  }
  if (record.contains("error")) line("error", interval_text(record["error"]));
  if (record.contains("bound")) line("bound", certified_bound_text(record["bound"]));
  if (record.contains("floor")) line("floor", certified_floor_text(record["floor"]));
  number("epsilon", "epsilon", 10);
  if (record.contains("tensor_norm") && record["tensor_norm"]["evidence"] != "exact")
    line("norm", interval_text(record["tensor_norm"]));
  number("theorem", "theorem_bound", 10);
  number("weight sum", "weight_sum", 6);
  if (record.contains("cancellation")) {
    line("caution", fmt::format("the terms cancel: the largest is {:.3g} times their sum in HS",
                                record["cancellation"].get<double>()));
    line("", "an exact decomposition may need more terms; algorithm.max_weight_sum caps the weights");
  }
  if (record.contains("note")) line("note", text_in(record, "note"));
  line("tensor", fmt::format("n = {}, d = {}", value_text(record["n"]), value_text(record["d"])));
  if (record.contains("variables")) line("variables", variables_text(record["variables"]));
  for (const char* group : {"metrics", "recovery"}) {
    if (record.contains(group)) line(group, named_numbers_text(record[group]));
  }
  number("seconds", "seconds", 3);
  if (!record.contains("curve")) return text;
  Table curve{{"rank", "error"}, {}};
  for (const Json& fit : record["curve"])
    curve.rows.push_back({value_text(fit["rank"]), interval_text(fit["error"])});
  return text + "\n" + plain_text(curve);
}

}  // namespace srank
