#include "io/json.hpp"

#include <fmt/format.h>

#include <set>

#include "io/polynomials/notation.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

constexpr int max_json_depth = 32;
constexpr std::size_t max_keys = 10'000;

/// Reads the fields of one object, and names the one that is wrong.
class Fields {
 public:
  Fields(const Json& object, const Source& source) : object_(object), source_(source) {}

  const Json& at(const char* key) const {
    if (!object_.contains(key)) source_.refuse(fmt::format("\"{}\" is missing", key));
    return object_[key];
  }

  int whole(const char* key, int max) const { return checked_whole(number(at(key), key), key, max, source_); }

  double number(const Json& value, const char* key) const {
    if (value.is_number()) return value.get<double>();
    source_.refuse(fmt::format("\"{}\" holds {} where a number should be", key, in_quotes(json_line(value))));
  }

  Vector list(const char* key) const {
    const Json& items = array(key);
    Vector numbers(items.size());
    for (Index i = 0; i < numbers.size(); ++i) numbers[i] = number(items[i], key);
    return numbers;
  }

  Matrix columns(const char* key, Index length) const {
    const Json& items = array(key);
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (items[i].is_array() && static_cast<Index>(items[i].size()) == length) continue;
      source_.refuse(fmt::format("\"{}\"[{}] must be a list of {} numbers", key, i, length));
    }
    Matrix numbers(length, items.size());
    for (Index i = 0; i < numbers.size(); ++i) numbers(i) = number(items[i / length][i % length], key);
    return numbers;
  }

  const Json& array(const char* key) const {
    if (!at(key).is_array()) source_.refuse(fmt::format("\"{}\" must be a list", key));
    return at(key);
  }

 private:
  const Json& object_;
  const Source& source_;
};

// A record has keys of its own. In a plain tensor file an unknown key is a slip that would change the tensor.
void refuse_unknown_keys(const Json& object, const Source& source) {
  const std::vector<std::string> known{"format",  "n",       "d",      "weights",   "vectors", "radial",
                                       "entries", "indices", "values", "variables", "comment"};
  if (object.contains("status")) return;
  for (const auto& item : object.items()) {
    if (std::count(known.begin(), known.end(), item.key()) > 0) continue;
    source.refuse(fmt::format("unknown key {}{}", in_quotes(item.key()), suggestion(item.key(), known)));
  }
}

ExactTerms exact_terms_of(const Json& object, const Tensor& tensor, const Source& source) {
  ExactTerms terms;
  try {
    object.at("weights").get_to(terms.weights);
    object.at("vectors").get_to(terms.vectors);
  } catch (const Json::exception&) {
    source.refuse(R"("exact" must hold "weights" and "vectors" as texts)");
  }
  require_exact_terms(terms, tensor, source.name);
  return terms;
}

/// The JSON library reads a number that underflows as 0, and does not tell.
void note_underflow(std::string_view text, const Source& source) {
  constexpr std::size_t longest_usual_number = 300;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '"') {
      while (++at < text.size() && text[at] != '"') at += text[at] == '\\' ? 1 : 0;
    } else if (std::isdigit(static_cast<unsigned char>(text[at])) != 0) {
      const std::string_view number = text.substr(at, text.find_first_of(",]} \t\r\n", at) - at);
      const bool may_be_tiny = number.find('-') != std::string_view::npos || number.size() > longest_usual_number;
      if (may_be_tiny && !parse_real(number)) {
        return source.note(in_quotes(number) + " underflows, and is read as 0");
      }
      at += number.size() - 1;
    }
  }
}

}  // namespace

Json parse_json(std::string_view text, const Source& source) {
  require_memory(8 * static_cast<double>(text.size()), source.name + ": the JSON text");
  std::vector<std::set<std::string>> keys;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth > max_json_depth) source.refuse(fmt::format("nested deeper than the limit of {}", max_json_depth));
    if (event == Json::parse_event_t::object_start) keys.emplace_back();
    if (event == Json::parse_event_t::object_end) keys.pop_back();
    if (event != Json::parse_event_t::key) return true;
    const auto& key = value.get_ref<const std::string&>();
    if (!keys.back().insert(key).second) source.refuse("duplicate key " + in_quotes(key));
    if (keys.back().size() > max_keys) source.refuse(fmt::format("an object has more than {} keys", max_keys));
    return true;
  };
  try {
    Json json = Json::parse(text, check);
    note_underflow(text, source);
    return json;
  } catch (const Json::parse_error& error) {
    const std::size_t at = std::min(std::max<std::size_t>(error.byte, 1) - 1, text.size());
    const auto line = 1 + std::count(text.begin(), text.begin() + at, '\n');
    if (text.substr(at).starts_with("NaN")) source.refuse(line, "a number is NaN");
    if (text.substr(at).starts_with("Infinity")) source.refuse(line, "a number is infinite");
    const std::string_view reason = error.what();
    source.refuse(line, fmt::format("not valid JSON: {:.200}", reason.substr(reason.find(' ') + 1)));
  } catch (const Json::out_of_range&) {
    source.refuse("a number is too large for a double");
  }
}

void require_format(const Json& object, const Source& source) {
  if (!object.is_object()) source.refuse("expected a JSON object");
  if (!object.contains("format"))
    source.refuse(fmt::format("\"format\" is missing; add \"format\": {}", format_version));
  if (object["format"] != format_version) {
    source.refuse(fmt::format("has format {}, and this srank reads format {}; a newer release may read it",
                              json_line(object["format"]), format_version));
  }
}

Json parse_stored_json(std::string_view text) { return Json::parse(text, nullptr, false); }

std::string json_lines(const Json& json) {
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string json_line(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::string text_in(const Json& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_string() ? found->get<std::string>() : "";
}

NamedTensor tensor_from_json(const Json& object, const Source& source) {
  require_format(object, source);
  refuse_unknown_keys(object, source);
  const Fields fields(object, source);
  const int n = fields.whole("n", max_variables);
  const int d = fields.whole("d", max_order);
  const bool is_sparse = object.contains("indices") || object.contains("values");
  const double radial = object.contains("radial") ? fields.number(object["radial"], "radial") : 0;
  NamedTensor named{Tensor::from_radial(n, d, radial)};
  Tensor& tensor = named.tensor;
  if (object.contains("entries")) tensor = tensor + Tensor::from_entries(n, d, fields.list("entries"));
  if (is_sparse)
    tensor = tensor + sparse_from_columns(n, fields.columns("indices", d), fields.list("values"), source);
  if (object.contains("weights") || object.contains("vectors") || !(is_sparse || object.contains("entries"))) {
    const Vector weights = fields.list("weights");
    tensor = tensor + Tensor::from_powers(d, weights, fields.columns("vectors", n));
  }
  if (object.contains("exact")) named.exact = exact_terms_of(object["exact"], tensor, source);
  if (!object.contains("variables")) return named;
  for (const Json& name : fields.array("variables")) {
    if (name.is_string()) named.variables.push_back(name.get<std::string>());
  }
  if (std::ssize(named.variables) != n) source.refuse(fmt::format("\"variables\" must be a list of {} names", n));
  return named;
}

Json tensor_to_json(const NamedTensor& named) {
  const Tensor& tensor = named.tensor;
  Json object{{"format", format_version}, {"n", tensor.n()}, {"d", tensor.d()}};
  if (!named.variables.empty()) object["variables"] = named.variables;
  if (tensor.is_sum_of_powers()) {
    const Decomposition terms = tensor.terms();
    object["weights"] = to_json_array(terms.weights);
    object["vectors"] = columns_to_json(terms.vectors);
    if (tensor.radial() != 0) object["radial"] = tensor.radial();
  } else if (const auto sparse = sparse_entries(tensor)) {
    Json indices = Json::array();
    for (const auto& tuple : sparse->indices.colwise())
      indices.push_back(std::vector<int>(tuple.begin(), tuple.end()));
    object["indices"] = std::move(indices);
    object["values"] = to_json_array(sparse->entries);
  } else {
    object["entries"] = to_json_array(tensor.entries());
  }
  return object;
}

Json to_json_array(const Vector& vector) { return Json::array_t(vector.data(), vector.data() + vector.size()); }

Json columns_to_json(const Matrix& matrix) {
  Json columns = Json::array();
  for (const auto& column : matrix.colwise()) columns.push_back(to_json_array(column));
  return columns;
}

}  // namespace srank
