#include "kernel/loader/configuration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <utility>

#include "kernel/loader/checked_norm.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

constexpr int max_nesting = 8;

template <class Number>
std::optional<Number> within(std::optional<Number> number, Range range) {
  const bool inside =
      number && static_cast<double>(*number) >= range.min && static_cast<double>(*number) <= range.max;
  return inside ? number : std::nullopt;
}

std::optional<bool> parse_flag(const std::string& given) {
  const std::string text = lower_case(given);
  if (text == "true" || text == "yes" || text == "on") return true;
  if (text == "false" || text == "no" || text == "off") return false;
  return std::nullopt;
}

std::string expectation(const Declaration& declaration) {
  std::string allowed = allowed_values(declaration);
  if (declaration.type == "choice") return allowed;
  if (declaration.type == "flag") return "true or false";
  return (declaration.type == "integer" ? "a whole number" : "a number") + (allowed.empty() ? "" : ", " + allowed);
}

}  // namespace

std::string to_text(const Value& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

std::string allowed_values(const Declaration& declaration) {
  const auto& choices = declaration.choices;
  if (choices.size() == 1) return choices[0];
  if (!choices.empty()) {
    return fmt::format("{} or {}", join(std::vector(choices.begin(), choices.end() - 1), ", "), choices.back());
  }
  const auto [min, max] = declaration.range;
  if (std::isinf(min)) return std::isinf(max) ? "" : fmt::format("at most {}", max);
  return std::isinf(max) ? fmt::format("at least {}", min) : fmt::format("from {} to {}", min, max);
}

Configuration::Configuration(const Registry& registry, const Settings& settings)
    : registry_(registry), settings_(settings) {}

const Setting* Configuration::setting(const std::string& key) const {
  if (is_unrecorded(prefix_ + key)) return &unrecorded_.at(prefix_ + key);
  for (const Settings* settings : {&implied_, &settings_}) {
    if (const auto found = settings->find(prefix_ + key); found != settings->end()) return &found->second;
  }
  return nullptr;
}

void Configuration::refuse(const std::string& key, const std::string& reason) const {
  const Setting* given = setting(key);
  refuse_at(given != nullptr ? given->place : "", fmt::format("{}{} {}", prefix_, key, reason));
}

template <class Type, class Parse>
Type Configuration::resolve(Declaration declaration, const Parse& parse) {
  std::optional<Type> value = std::get<Type>(declaration.fallback);
  if (const Setting* given = setting(declaration.path)) {
    value = parse(given->text);
    const bool may_be_formula =
        !value && formula_reader_ && (declaration.type == "real" || declaration.type == "integer");
    const auto number = may_be_formula ? formula_reader_(prefix_ + declaration.path, *given) : std::nullopt;
    if (number) value = parse(*number);
    if (!value) {
      refuse(declaration.path, fmt::format("is {}{}; it must be {}", in_quotes(given->text),
                                           number ? ", which gives " + *number : "", expectation(declaration)));
    }
  }
  declaration.path = prefix_ + declaration.path;
  if (is_unrecorded(declaration.path)) return *value;
  const bool is_new = parameters_.insert_or_assign(declaration.path, *value).second;
  if (is_new) declarations_.push_back(std::move(declaration));
  return *value;
}

double Configuration::real(const std::string& key, double fallback, Range range, const std::string& help) {
  return resolve<double>({key, "real", fallback, range, {}, help},
                         [&](const std::string& text) { return within(parse_real(text), range); });
}

double Configuration::positive(const std::string& key, double fallback, const std::string& help) {
  const double value = real(key, fallback, {}, help);
  if (value > 0 && std::isfinite(value)) return value;
  refuse(key, fmt::format("is {}; it must be positive and finite", value));
}

std::int64_t Configuration::integer(const std::string& key, std::int64_t fallback, Range range,
                                    const std::string& help) {
  return resolve<std::int64_t>({key, "integer", fallback, range, {}, help},
                               [&](const std::string& text) { return within(parse_integer(text), range); });
}

bool Configuration::flag(const std::string& key, bool fallback, const std::string& help) {
  return resolve<bool>({key, "flag", fallback, {}, {}, help}, parse_flag);
}

std::string Configuration::text(const std::string& key, const std::string& fallback, const std::string& help) {
  return resolve<std::string>({key, "text", fallback, {}, {}, help}, [](const std::string& text) { return text; });
}

std::string Configuration::choice(const std::string& key, const std::vector<std::string>& choices,
                                  const std::string& help) {
  return resolve<std::string>({key, "choice", choices.at(0), {}, choices, help}, [&](const std::string& text) {
    return std::count(choices.begin(), choices.end(), text) > 0 ? std::optional(text) : std::nullopt;
  });
}

// The record keeps the file's name as it was written, so an experiment that moves with its data keeps its ids.
std::shared_ptr<const ArrayParameter> Configuration::array(const std::string& key, const std::string& help) {
  const auto name = resolve<std::string>({key, "array", std::string(), {}, {}, help},
                                         [](const std::string& text) { return text; });
  if (name.empty()) return nullptr;
  try {
    if (!array_reader_) throw InputError("no array can be read here");
    return array_reader_(prefix_ + key, std::filesystem::path(setting(key)->folder) / name);
  } catch (const InputError& error) {
    refuse(key, std::string("cannot be used: ") + error.what());
  }
}

std::optional<InputFacts> Configuration::input() {
  if (!describe_input_) return std::nullopt;
  // A generator that asks is itself what is being described.
  auto describe = std::exchange(describe_input_, nullptr);
  const std::string own = std::exchange(prefix_, "");
  InputFacts facts = describe();
  prefix_ = own;
  describe_input_ = std::move(describe);
  return facts;
}

void* Configuration::create(Kind kind, const std::string& key, const std::string& fallback,
                            const std::string& help) {
  if (key.empty()) return build(registry_.find(kind, fallback, ""), key);
  const std::string path = prefix_ + key;
  const Setting given = has(key) ? *setting(key) : Setting{fallback};
  std::string name = given.text;
  if (const auto shorthand = registry_.expand(kind, name)) {
    implied_[path + "." + shorthand->key] = {shorthand->value, given.place};
    name = shorthand->plugin;
  }
  const PluginLibrary& library = registry_.find(kind, name, given.place);
  parameters_[path] = name;
  declarations_.push_back({path, to_string(kind), fallback, {}, {}, help});
  return build(library, key);
}

void* Configuration::build(const PluginLibrary& library, const std::string& key) {
  if (nesting_ > max_nesting) refuse(key, "nests plugins too deeply");
  libraries_.insert(&library);
  const std::string outer = std::exchange(prefix_, key.empty() ? prefix_ : prefix_ + key + ".");
  ++nesting_;
  void* plugin = library.create(*this);
  --nesting_;
  prefix_ = outer;
  return plugin;
}

std::shared_ptr<const Norm> Configuration::norm(const std::string& key, const std::string& fallback,
                                                const std::string& help) {
  return with_checked_numbers(unchecked_norm(key, fallback, help));
}

std::shared_ptr<const Norm> Configuration::unchecked_norm(const std::string& key, const std::string& fallback,
                                                          const std::string& help) {
  return std::shared_ptr<const Norm>(static_cast<Norm*>(create(Kind::norm, key, fallback, help)));
}

std::shared_ptr<const Sampler> Configuration::sampler(const std::string& key, const std::string& fallback,
                                                      const std::string& help) {
  return std::shared_ptr<const Sampler>(static_cast<Sampler*>(create(Kind::sampler, key, fallback, help)));
}

std::shared_ptr<const Decomposer> Configuration::decomposer(const std::string& key, const std::string& fallback,
                                                            const std::string& help) {
  return std::shared_ptr<const Decomposer>(static_cast<Decomposer*>(create(Kind::algorithm, key, fallback, help)));
}

std::shared_ptr<const Generator> Configuration::generator(const std::string& key, const std::string& fallback,
                                                          const std::string& help) {
  return std::shared_ptr<const Generator>(static_cast<Generator*>(create(Kind::generator, key, fallback, help)));
}

std::shared_ptr<const Norm> Configuration::embedded_norm(const std::string& name, Settings given) {
  unrecorded_ = std::move(given);
  auto plugin = norm("", name, "");
  unrecorded_.clear();
  return plugin;
}

std::shared_ptr<const Decomposer> Configuration::embedded_decomposer(const std::string& name,
                                                                     const std::string& key, Settings given) {
  unrecorded_ = std::move(given);
  const int depth = std::exchange(unrecorded_depth_, nesting_ + 1);
  void* plugin = build(registry_.find(Kind::algorithm, name, ""), key);
  unrecorded_depth_ = depth;
  unrecorded_.clear();
  return std::shared_ptr<const Decomposer>(static_cast<Decomposer*>(plugin));
}

double Configuration::least_time_limit() const {
  double least = infinity;
  for (const char* path : {"timeout", "time_limit", "algorithm.time_limit"}) {
    const auto resolved = parameters_.find(path);
    const auto written = settings_.find(path);
    if (written == settings_.end()) continue;
    const std::string text = resolved != parameters_.end() ? to_text(resolved->second) : written->second.text;
    least = std::min(least, within(parse_real(text), {0}).value_or(infinity));
  }
  return least;
}

Metric Configuration::metric(const std::string& name, const std::string& help) {
  return metrics_.declare({prefix_, name, help});
}

// A record holds fixed values too, and must give a run again.
bool Configuration::used(const std::string& path) const {
  const auto fixed = implied_.find(path);
  const auto written = settings_.find(path);
  const bool is_overruled =
      fixed != implied_.end() && (written == settings_.end() || written->second.text != fixed->second.text);
  return parameters_.contains(path) && !is_overruled;
}

std::string Configuration::unknown_key(const std::string& path) const {
  if (implied_.contains(path))
    return fmt::format("{} is already fixed, by the name of the norm or the method", path);
  const std::size_t dot = path.rfind('.');
  const std::string owner = dot == std::string::npos ? "" : path.substr(0, dot + 1);
  const auto plugin = dot == std::string::npos ? parameters_.end() : parameters_.find(path.substr(0, dot));
  const std::size_t skipped = plugin == parameters_.end() ? 0 : owner.size();
  std::vector<std::string> known;
  for (const auto& [other, value] : parameters_) {
    if (skipped == 0 || other.starts_with(owner)) known.push_back(other.substr(skipped));
  }
  const std::string key = path.substr(skipped);
  const std::string where =
      skipped == 0 ? "" : fmt::format(" for {} {}", plugin->first, in_quotes(to_text(plugin->second)));
  return fmt::format("unknown key {}{}{}", in_quotes(key), where, suggestion(key, known));
}

void Configuration::require_array(const std::string& path) const {
  for (const Declaration& declared : declarations_) {
    if (declared.path == path && declared.type != "array") refuse(path, "takes no array");
  }
}

void Configuration::refuse_unused() const {
  for (const auto& [path, given] : settings_) {
    if (!given.shared && !used(path)) refuse_at(given.place, unknown_key(path));
  }
}

}  // namespace srank
