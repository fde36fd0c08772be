// The contract of each kind of plugin, as rules that can be run.
#pragma once

#include <functional>

#include "kernel/loader/configuration.hpp"

namespace srank {

/// Thrown by a rule that the plugin breaks. The message is a small example.
class Violation : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A tensor with its name in messages.
struct Example {
  std::string text;
  Tensor tensor;
};

/// Runs a rule's test on examples. One that the plugin declines is passed over.
class Trials {
 public:
  /// Whatever the test throws becomes a Violation that names the example.
  void each(const std::vector<Example>& examples, const std::function<void(const Example&)>& test);

  int accepted() const { return accepted_; }
  const std::string& last_decline() const { return last_decline_; }

 private:
  int accepted_ = 0;
  std::string last_decline_;
};

struct Rule {
  std::string name;
  std::function<void(Trials&)> run;
};

/// Throws a Violation with the message unless the condition holds.
void require(bool condition, const std::string& message);

/// From the text of a polynomial in x, y and z, of which it has the first n.
Example example(int n, const std::string& polynomial);
/// Small tensors that are not zero, simplest first.
std::vector<Example> ordinary_examples();
/// n = 1, d = 1, d = 2 and zero.
std::vector<Example> edge_examples();

using Examples = std::function<std::vector<Example>()>;

/// The rule that `check` holds of a plugin on each of the examples.
template <class Plugin>
Rule rule_on(const char* name, const std::shared_ptr<const Plugin>& plugin,
             void (*check)(const Plugin&, const Tensor&), const Examples& examples = ordinary_examples) {
  return {name,
          [=](Trials& trials) { trials.each(examples(), [&](const Example& f) { check(*plugin, f.tensor); }); }};
}

/// A norm that was given an array is tried on tensors that fit its shape. Otherwise that is empty.
std::vector<Rule> norm_rules(const std::shared_ptr<const Norm>& norm, const std::vector<Index>& array_shape);
std::vector<Rule> sampler_rules(const std::shared_ptr<const Sampler>& sampler);
std::vector<Rule> generator_rules(const std::shared_ptr<const Generator>& generator);
/// The registry gives the built-in norms and sampler that it is tried with.
std::vector<Rule> decomposer_rules(const std::shared_ptr<const Decomposer>& decomposer, const Registry& registry);

}  // namespace srank
