// Every reader of tensors, by way of the content that tells them apart.
#include "io/read.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  srank::Source source{
      "fuzz", {.symmetrize = size % 2 == 1, .fill_permutations = size % 3 == 1, .homogenize = size % 5 == 1}};
  try {
    srank::read_tensor({bytes, size}, source);
  } catch (const srank::InputError&) {
    return 0;
  }
  return 0;
}
