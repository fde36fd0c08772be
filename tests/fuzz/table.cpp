#include "io/read.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  const std::array missing{"refuse", "drop", "mean"};
  srank::Source source{"fuzz",
                       {.moment = 3,
                        .standardize = size % 2 == 1,
                        .whiten = size % 7 == 1,
                        .columns = size % 13 == 1 ? "name:1,2-3" : "",
                        .drop_columns = size % 5 == 1 ? "1" : "",
                        .missing = missing.at(size % 3),
                        .header = size % 17 == 1 ? "yes" : "auto",
                        .footer = size % 11 == 1 ? std::optional(2) : std::nullopt}};
  try {
    srank::read_tensor({bytes, size}, source);
  } catch (const srank::InputError&) {
    return 0;
  }
  return 0;
}
