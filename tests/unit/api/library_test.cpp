// The calls of <srank/srank.hpp> and <srank/io.hpp>, against closed forms.
#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>

#include "plain.hpp"

using namespace plain;

namespace {

Tensor four_orthogonal_powers() {
  return Tensor::from_powers(4, Eigen::Vector4d(12, -5, 4, 3), Matrix::Identity(4, 4));
}

}  // namespace

TEST_CASE("the library fits at a rank, with its curve, and verifies terms") {
  const Tensor f = four_orthogonal_powers();
  const srank::Result fit = srank::approximate_at_rank(f, "hs", 2, {.curve = true});
  CHECK(fit.status == srank::Status::ok);
  CHECK(near(fit.error.value, 5, 1e-4));
  REQUIRE(fit.curve.size() == 2);
  CHECK(near(fit.curve[0].error.value, std::sqrt(50), 1e-4));
  CHECK(srank::verify(f, fit.terms, "hs", 5.01).status == srank::Status::ok);
  CHECK(srank::verify(f, fit.terms, "hs", 4.99).status == srank::Status::unmet);
  CHECK_THROWS_AS(srank::approximate_at_rank(f, "hs", 0), srank::InputError);
  CHECK_THROWS_AS(srank::verify(f, {Vector::Ones(1), Vector::Ones(3)}, "hs", 1), srank::InputError);
}

TEST_CASE("the library keeps trying and finds exact terms, but only for the tensor that was read") {
  const Tensor f = srank::parse_tensor("x*y*z/3").tensor;
  const srank::Options options{.settings = {{"algorithm.time_limit", "600"}}, .keep_trying = true, .exact = true};
  const srank::Result fit = srank::approximate(f, "hs", 1e-9, options);
  CHECK(fit.optimal);
  CHECK(fit.exact.value_or(srank::ExactTerms()).weights ==
        std::vector<std::string>{"1/72", "-1/72", "-1/72", "1/72"});
  CHECK_THROWS_AS(srank::approximate(f * (1 + 1e-15), "hs", 1e-9, options), srank::InputError);
  CHECK_THROWS_AS(srank::approximate(f + f, "hs", 1e-9, options), srank::InputError);
  CHECK_THROWS_AS(srank::approximate(f, "hs", 1e-9, {.keep_trying = true}), srank::InputError);
}

TEST_CASE("the library takes a parameter that is an array") {
  const Tensor f = four_orthogonal_powers();
  const srank::ArrayParameter points(Matrix(2 * Matrix::Identity(2, 4)));
  const srank::Options options{.settings = {{"norm.r", "1"}}, .arrays = {{"norm.points", points}}};
  CHECK(near(srank::measure(f, "points", options).value, 16 * (12 + 5) / 2.0, 1e-12));
  CHECK_THROWS_AS(srank::measure(f, "hs", {.arrays = {{"norm.points", points}}}), srank::InputError);
  CHECK_THROWS_AS(srank::measure(f, "lr", {.arrays = {{"norm.r", points}}}), srank::InputError);
  CHECK_THROWS_AS(srank::ArrayParameter({2, 2}, Vector::Ones(3)), srank::InputError);

  Eigen::MatrixXi tuples(4, 2);
  tuples << 0, 1, 0, 1, 0, 1, 1, 1;
  CHECK(f.entries_at(tuples).values == Eigen::Vector2d(0, -5));
  CHECK_THROWS_AS(f.entries_at(tuples.rowwise().reverse()), srank::InputError);
}

TEST_CASE("the library says what is optimal, compares with true directions, and keeps a certificate") {
  const Tensor f = four_orthogonal_powers();
  const srank::Result fit =
      srank::approximate(f, "hs", 5.5, {.certificate = true, .truth = 3 * Matrix::Identity(4, 4)});
  CHECK(fit.terms.rank() == 2);
  CHECK(fit.optimal);
  CHECK(fit.recovery.value_or(srank::Recovery{}).recovered == 2);
  CHECK_FALSE(srank::approximate(f, "hs", 5.5, {.settings = {{"algorithm.max_rank", "1"}}}).optimal);
  CHECK_THROWS_AS(srank::approximate(f, "hs", 5.5, {.truth = Matrix::Identity(3, 3)}), srank::InputError);

  const std::filesystem::path file =
      std::filesystem::temp_directory_path() / ("srank-" + std::to_string(getpid()) + ".npz");
  CHECK_THROWS_AS(srank::write_certificate(fit.certificate, f * 0.5, file), srank::InputError);
  CHECK_THROWS_AS(srank::write_certificate(srank::approximate(f, "hs", 5.5).certificate, f, file),
                  srank::InputError);
  srank::write_certificate(fit.certificate, f, file);
  const auto floor = srank::verify_certificate(f, file).floor.value_or(srank::CertificateCheck::Floor{});
  CHECK(floor.rank == 2);
  CHECK((5.5 < floor.distance && floor.distance <= std::sqrt(50)));  // the best single term misses by that root
  CHECK(srank::verify_certificate(f * 0.5, file).status == srank::Status::uncertified);

  srank::write_certificate(srank::measure(f, "linf", {.certificate = true}).certificate, f, file);
  CHECK(near(srank::verify_certificate(f, file).bound.value_or(srank::CertificateCheck::Bound{}).upper, 12, 1e-5));
  std::filesystem::remove(file);
}

TEST_CASE("the library takes a start, reports progress and metrics, and can be interrupted") {
  const Tensor f = Tensor::from_entries(4, 4, four_orthogonal_powers().entries());
  Index highest = 0;
  srank::Options options{.algorithm = "frank-wolfe"};
  options.progress = [&](Index rank, double) { highest = std::max(highest, rank); };
  options.interrupted = [&] { return highest >= 2; };
  const srank::Result cut = srank::approximate(f, "hs", 1e-3, options);
  CHECK(cut.status == srank::Status::timeout);
  CHECK(cut.terms.rank() == highest);
  CHECK(highest < 4);

  const srank::Result given =
      srank::approximate(f, "hs", 1e-3, {.algorithm = "frank-wolfe", .start = four_orthogonal_powers().terms()});
  CHECK(given.status == srank::Status::ok);
  CHECK(given.metrics == std::map<std::string, double>{{"scale", 24}, {"steps", 0}});
  CHECK_THROWS_AS(srank::approximate(f, "hs", 1, {.start = {Vector::Ones(1), Vector::Ones(3)}}),
                  srank::InputError);
}

TEST_CASE("the library maximises, and generates") {
  const srank::Measurement least = srank::maximize(four_orthogonal_powers(), {.settings = {{"goal", "min"}}});
  CHECK(least.lower <= -5);
  CHECK(near(least.value, -5, 1e-9));
  const Tensor xyz = srank::generate("monomial", 3, 3).tensor;
  const srank::Measurement sparse =
      srank::maximize(xyz, {.settings = {{"method", "sparsify-l2k"}, {"epsilon", "0.02"}}});
  CHECK(sparse.lower <= std::pow(3, -1.5));
  CHECK(sparse.upper >= std::pow(3, -1.5));
  CHECK(srank::generate("planted", 3, 4, {.settings = {{"tensor.m", "7"}}})
            .truth.value_or(srank::Decomposition())
            .rank() == 7);
  CHECK_THROWS_AS(srank::generate("radial", 3, 3), srank::Declined);
  CHECK_THROWS_AS(srank::maximize(xyz, {.settings = {{"gaol", "min"}}}), srank::InputError);
}

TEST_CASE("the library takes moments and cumulants of rows") {
  Matrix samples = Random(1).normal(30, 2);
  const Vector x = Eigen::Vector2d(0.6, -0.8);
  const Eigen::ArrayXd along = samples * x;
  const Eigen::ArrayXd centred = along - along.mean();
  CHECK(near(srank::moment(samples, 3).tensor.values(x)[0], along.cube().mean()));
  CHECK(near(srank::cumulant(samples, 4).tensor.values(x)[0],
             centred.pow(4).mean() - 3 * std::pow(centred.square().mean(), 2), 1e-11));
  CHECK(near(srank::moment(samples, 2, {{"whiten", "true"}}).tensor.values(x)[0], 1));
  samples(29, 0) = NAN;
  CHECK_THROWS_AS(srank::moment(samples, 3), srank::InputError);
  const srank::NamedTensor dropped = srank::moment(samples, 3, {{"missing", "drop"}});
  CHECK(near(dropped.tensor.values(x)[0], along.head(29).cube().mean()));
  CHECK(dropped.notes.size() == 1);
  for (const int d : {0, 5}) CHECK_THROWS_AS(srank::cumulant(samples.topRows(9), d), srank::InputError);
  CHECK_THROWS_AS(srank::moment(Matrix(0, 2), 2), srank::InputError);
  CHECK_THROWS_AS(srank::moment(samples.topRows(9), 2, {{"witen", "true"}}), srank::InputError);
}

TEST_CASE("the library reads what it writes") {
  const srank::NamedTensor cubic = srank::parse_tensor("a^2*b - 3*b^3");
  CHECK(cubic.variables == std::vector<std::string>{"a", "b"});
  for (const std::string ending : {".json", ".npy", ".npz", ".tns", ".txt"}) {
    const auto path = std::filesystem::temp_directory_path() / ("srank-" + std::to_string(getpid()) + ending);
    srank::write_tensor(cubic, path);
    CHECK(near(srank::read_tensor(path).tensor.values(Eigen::Vector2d(2, 1))[0], 1));
    std::filesystem::remove(path);
    CHECK_THROWS_AS(srank::read_tensor(path), srank::InputError);
  }
}
