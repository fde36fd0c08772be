#include "toolkit/exact/whole_vectors.hpp"

#include <doctest/doctest.h>

#include "plain.hpp"

using namespace plain;

TEST_CASE("whole vectors that the check refuses do not end the search of a family") {
  // A multiple of xyz, whose terms can be rescaled. These have a long number, so they wait for plainer ones.
  const Matrix vectors{{7, 7, 7, 7}, {1, 1, -1, -1}, {1, -1, 1, -1}};
  const srank::Decomposition fit{Vector{{1, -1, -1, 1}}, vectors.colwise().normalized()};
  const Tensor f = Tensor::from_powers(3, fit.weights, fit.vectors);
  for (const bool is_patient : {false, true}) {
    const int wanted = is_patient ? 200 : 60;
    int offers = 0;
    Random random(1);
    srank::toolkit::offer_whole_vectors(
        {f, fit, random, [] { return false; }, is_patient, [&](const Matrix&) { return ++offers == wanted; }});
    CHECK(offers == wanted);
  }
}
