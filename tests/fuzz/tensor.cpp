// Every reader of tensors, by way of the content that tells them apart.
#include "io/read.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  // The length picks the options, so that a sample file stays whole.
  const std::array formats{"auto",           "auto",   "auto",     "auto",   "frostt",  "edges",
                           "weighted-edges", "matrix", "comoment", "packed", "singular"};
  srank::Source source{size % 13 == 1 ? "fuzz.tns" : "fuzz",
                       {.format = formats.at(size % formats.size()),
                        .order = size % 4 == 0 ? static_cast<int>(size % 7) : 0,
                        .array = size % 17 == 1 ? "cube" : "",
                        .symmetrize = size % 2 == 1,
                        .fill_permutations = size % 3 == 1,
                        .variables = size % 7 == 1 ? "x,y,xy,x1,d1,x(1)" : "",
                        .homogenize = size % 5 == 1,
                        .on_sphere = size % 5 == 2}};
  try {
    srank::read_tensor({bytes, size}, source);
  } catch (const srank::InputError&) {
    return 0;
  }
  return 0;
}
