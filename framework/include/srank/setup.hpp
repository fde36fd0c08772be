#pragma once

#include <cstdint>
#include <memory>
#include <srank/array_parameter.hpp>
#include <srank/decomposer.hpp>
#include <srank/generator.hpp>
#include <string>
#include <vector>

namespace srank {

/// The values that a number may take, both ends included. NaN is never one.
struct Range {
  double min = -infinity;
  double max = infinity;
};

/// A number that a plugin reports of one run. Copies share it, and any thread may report.
class SRANK_API Metric {
 public:
  Metric();

  void set(double value) const;
  /// Counts up, from 0.
  void add(double amount = 1) const;
  /// Nothing before the first report.
  std::optional<double> value() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// What is known of a run's tensor while its plugins are built.
struct InputFacts {
  int n;
  int d;
  /// Nothing if a generator is yet to draw it.
  std::optional<Tensor> tensor{};
  /// As in NamedTensor.
  std::optional<Tensor> known{};
};

/// Passed to a plugin's constructor, and valid only there. Each call declares one parameter and returns
/// its checked value. Validation, `srank plugins` and the records all come from these calls.
/// Keys are in lower case with `_`. A constructor must be quick, and must succeed with the defaults.
class SRANK_API Setup {
 public:
  virtual ~Setup() = default;

  virtual double real(const std::string& key, double fallback, Range range, const std::string& help) = 0;
  virtual std::int64_t integer(const std::string& key, std::int64_t fallback, Range range,
                               const std::string& help) = 0;
  virtual bool flag(const std::string& key, bool fallback, const std::string& help) = 0;
  virtual std::string text(const std::string& key, const std::string& fallback, const std::string& help) = 0;
  /// One of `choices`; the first is the default.
  virtual std::string choice(const std::string& key, const std::vector<std::string>& choices,
                             const std::string& help) = 0;

  /// Another plugin, by name. Users set its parameters as `key.parameter`. With an empty key the name is fixed,
  /// and its parameters count as this plugin's own: declaring one of them again just reads it.
  virtual std::shared_ptr<const Norm> norm(const std::string& key, const std::string& fallback,
                                           const std::string& help) = 0;
  virtual std::shared_ptr<const Sampler> sampler(const std::string& key, const std::string& fallback,
                                                 const std::string& help) = 0;
  virtual std::shared_ptr<const Decomposer> decomposer(const std::string& key, const std::string& fallback,
                                                       const std::string& help) = 0;

  /// Throws InputError at the place where `key` was set, for a rule that a range cannot state.
  [[noreturn]] virtual void refuse(const std::string& key, const std::string& reason) const = 0;

  /// Declares a number for the record. Each run builds its plugins anew, so it starts out unset.
  virtual Metric metric(const std::string& name, const std::string& help);
  /// Another plugin by name, as above.
  virtual std::shared_ptr<const Generator> generator(const std::string& key, const std::string& fallback,
                                                     const std::string& help);
  /// Sets a parameter of a plugin that is yet to be asked for, such as "norm.method". Users cannot change it.
  virtual void fix(const std::string& key, const std::string& value);
  /// A matrix or a tensor: a file, or from Python an array. Null if it is not given. Its content is part of a
  /// run's id.
  virtual std::shared_ptr<const ArrayParameter> array(const std::string& key, const std::string& help);
  /// For a norm whose parameters must fit the tensor. Nothing outside a run, as when plugins are listed.
  virtual std::optional<InputFacts> input();
};

}  // namespace srank
