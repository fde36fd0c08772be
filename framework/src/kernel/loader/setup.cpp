#include <mutex>
#include <srank/setup.hpp>

namespace srank {

struct Metric::State {
  std::mutex mutex;
  std::optional<double> value;
};

Metric::Metric() : state_(std::make_shared<State>()) {}

void Metric::set(double value) const {
  const std::scoped_lock lock(state_->mutex);
  state_->value = value;
}

void Metric::add(double amount) const {
  const std::scoped_lock lock(state_->mutex);
  state_->value = state_->value.value_or(0) + amount;
}

std::optional<double> Metric::value() const {
  const std::scoped_lock lock(state_->mutex);
  return state_->value;
}

// These have bodies so that a Setup of a user's own need not know them.
Metric Setup::metric(const std::string& /*name*/, const std::string& /*help*/) { return {}; }

std::shared_ptr<const Generator> Setup::generator(const std::string& key, const std::string& /*fallback*/,
                                                  const std::string& /*help*/) {
  throw InputError(key + ": this setup has no generators");
}

void Setup::fix(const std::string& key, const std::string& /*value*/) {
  throw InputError(key + ": this setup cannot fix a parameter");
}

std::shared_ptr<const ArrayParameter> Setup::array(const std::string& /*key*/, const std::string& /*help*/) {
  return nullptr;
}

std::optional<InputFacts> Setup::input() { return std::nullopt; }

}  // namespace srank
