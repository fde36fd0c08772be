#include "kernel/solve/search_proofs.hpp"

#include <doctest/doctest.h>

#include "api/plugin_names.hpp"
#include "kernel/checks/certificate.hpp"
#include "kernel/loader/configuration.hpp"

TEST_CASE("a certificate from the search counts only for the terms that it was found for") {
  const srank::Registry registry = srank::find_plugins();
  const srank::Settings defaults;
  const auto sup = srank::Configuration(registry, defaults).norm("norm", "linf", "");
  for (const int d : {3, 4}) {
    srank::Random random(d);
    const auto f = srank::Tensor::from_powers(d, random.normal(200, 1), random.sphere(8, 200)).prepared();
    const srank::Decomposition terms{srank::Vector::Ones(2), random.sphere(8, 2)};
    const double error = sup->measure({.tensor = f - terms, .random = random}).lower;
    srank::Deadline deadline;
    const srank::SearchProofs proofs(*sup, f, deadline);
    CHECK(proofs.checked_for(terms) == nullptr);

    proofs.measure({.tensor = f - terms, .random = random, .accuracy = 1, .threshold = 1.02 * error});
    const auto checked = proofs.checked_for(terms);
    const double bound = checked && checked->bound ? checked->bound->bound : srank::infinity;
    CHECK(bound >= error);
    CHECK(bound <= 1.02 * error);
    CHECK(proofs.checked_for({10 * terms.weights, terms.vectors}) == nullptr);
  }
}

TEST_CASE("a search ends at once if its check needs all the time that is left") {
  using Phase = srank::Deadline::Phase;
  const double day = 86400;
  srank::Deadline deadline(day);
  const auto ask = [](const srank::Interrupted& interrupted) { return interrupted(); };
  deadline.reserve_for_check(day / 2);
  CHECK(deadline.run(Phase::search, ask) == std::optional(false));
  CHECK(!deadline.has_cut_short());

  deadline.reserve_for_check(2 * day);
  CHECK(deadline.run(Phase::search, ask).value_or(true));
  CHECK(deadline.run(Phase::check, ask) == std::optional(false));
  CHECK(deadline.has_cut_short());
}
