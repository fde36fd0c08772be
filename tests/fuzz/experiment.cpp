#include "experiment/experiment.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    const auto experiment = srank::parse_experiment({bytes, size}, "fuzz.yaml", {}, [](const std::string&) {});
    experiment.settings_at(experiment.combinations() - 1);
  } catch (const srank::InputError&) {
    return 0;
  }
  return 0;
}
