// From the text that users write to checked parameters and built plugins.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <variant>

#include "kernel/loader/metrics.hpp"
#include "kernel/loader/registry.hpp"

namespace srank {

/// A value as it was written.
struct Setting {
  std::string text;
  /// Where, for errors: "sweep.yaml:7:3" or "--set".
  std::string place{};
  /// Whether it was written for several plugins at once, so that some may not know it.
  bool shared = false;
  /// Where a file that it names is looked for. Empty for the current directory.
  std::string folder{};
};

/// By dotted path. A plugin's own path holds its name.
using Settings = std::map<std::string, Setting>;

using Value = std::variant<bool, std::int64_t, double, std::string>;
using Parameters = std::map<std::string, Value>;

/// Text that reads back as the same value.
SRANK_API std::string to_text(const Value& value);

struct Declaration {
  std::string path;
  std::string type;
  Value fallback;
  Range range;
  std::vector<std::string> choices;
  std::string help;
};

/// Answers declarations from settings, and remembers what was declared and resolved.
class SRANK_API Configuration final : public Setup {
 public:
  /// Both must outlive this object.
  Configuration(const Registry& registry, const Settings& settings);

  double real(const std::string& key, double fallback, Range range, const std::string& help) override;
  std::int64_t integer(const std::string& key, std::int64_t fallback, Range range,
                       const std::string& help) override;
  bool flag(const std::string& key, bool fallback, const std::string& help) override;
  std::string text(const std::string& key, const std::string& fallback, const std::string& help) override;
  std::string choice(const std::string& key, const std::vector<std::string>& choices,
                     const std::string& help) override;
  std::shared_ptr<const Norm> norm(const std::string& key, const std::string& fallback,
                                   const std::string& help) override;
  std::shared_ptr<const Sampler> sampler(const std::string& key, const std::string& fallback,
                                         const std::string& help) override;
  std::shared_ptr<const Decomposer> decomposer(const std::string& key, const std::string& fallback,
                                               const std::string& help) override;
  [[noreturn]] void refuse(const std::string& key, const std::string& reason) const override;
  Metric metric(const std::string& name, const std::string& help) override;
  std::shared_ptr<const Generator> generator(const std::string& key, const std::string& fallback,
                                             const std::string& help) override;
  void fix(const std::string& key, const std::string& value) override { implied_[prefix_ + key] = {value}; }
  std::shared_ptr<const ArrayParameter> array(const std::string& key, const std::string& help) override;
  std::optional<InputFacts> input() override;

  /// `norm` puts a check of its numbers around this.
  std::shared_ptr<const Norm> unchecked_norm(const std::string& key, const std::string& fallback,
                                             const std::string& help);
  /// A norm whose parameters are the run's own. `given` answers some of them, which no record then shows.
  std::shared_ptr<const Norm> embedded_norm(const std::string& name, Settings given);
  /// The same for a decomposer that shares the parameters of the plugin at `key`. Its own plugins do not see
  /// `given`.
  std::shared_ptr<const Decomposer> embedded_decomposer(const std::string& name, const std::string& key,
                                                        Settings given);

  /// Gives the number that a setting's text works out to, or nothing if the text is no formula.
  using FormulaReader = std::function<std::optional<std::string>(const std::string& path, const Setting&)>;
  /// It is asked only where a number is declared, and the text is not one.
  void read_formulas_with(FormulaReader reader) { formula_reader_ = std::move(reader); }

  /// Gives the array for the parameter at a path, whose setting names this file. Throws InputError.
  using ArrayReader =
      std::function<std::shared_ptr<const ArrayParameter>(const std::string& path, const std::string& file)>;
  void read_arrays_with(ArrayReader reader) { array_reader_ = std::move(reader); }
  /// It is called only if a plugin asks, and may declare parameters of the run.
  void describe_input_with(std::function<InputFacts()> describe) { describe_input_ = std::move(describe); }

  bool has(const std::string& key) const { return setting(key) != nullptr; }
  /// For a default that follows a setting which is declared later.
  bool is_written(const std::string& key, const std::string& text) const {
    return has(key) && setting(key)->text == text;
  }
  /// A real number that must be finite and above 0.
  double positive(const std::string& key, double fallback, const std::string& help);

  /// The least of the run's limits in seconds, for a plugin that is being built. They need not be declared yet.
  double least_time_limit() const;

  /// Whether the setting at this path was read.
  bool used(const std::string& path) const;
  /// Throws InputError for a setting that nothing declared, unless it is shared.
  void refuse_unused() const;
  /// Throws InputError if the path was declared, but not as an array.
  void require_array(const std::string& path) const;
  /// The error for a path that nothing declared.
  std::string unknown_key(const std::string& path) const;

  const Parameters& parameters() const { return parameters_; }
  const std::vector<Declaration>& declarations() const { return declarations_; }
  const Metrics& metrics() const { return metrics_; }
  /// Every library that was asked for a plugin.
  const std::set<const PluginLibrary*>& libraries() const { return libraries_; }

 private:
  const Setting* setting(const std::string& key) const;
  bool is_unrecorded(const std::string& path) const {
    return nesting_ <= unrecorded_depth_ && unrecorded_.contains(path);
  }
  template <class Type, class Parse>
  Type resolve(Declaration declaration, const Parse& parse);
  void* create(Kind kind, const std::string& key, const std::string& fallback, const std::string& help);
  void* build(const PluginLibrary& library, const std::string& key);

  const Registry& registry_;
  const Settings& settings_;
  /// Settings that follow from others, as r = 4 does from `l4`.
  Settings implied_;
  /// See embedded_norm.
  Settings unrecorded_;
  /// No plugin that is nested deeper sees them.
  int unrecorded_depth_ = std::numeric_limits<int>::max();
  FormulaReader formula_reader_;
  ArrayReader array_reader_;
  std::function<InputFacts()> describe_input_;
  std::string prefix_;
  int nesting_ = 0;
  Parameters parameters_;
  std::vector<Declaration> declarations_;
  Metrics metrics_;
  std::set<const PluginLibrary*> libraries_;
};

/// What a declaration allows, in words: "at least 1", "auto, quadrature or sampling".
SRANK_API std::string allowed_values(const Declaration& declaration);

}  // namespace srank
