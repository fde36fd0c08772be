#include "bracket.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/work.hpp>

#include "sup_bounds.hpp"

namespace srank::plugins {
namespace {

/// The kernel's check may ask for far more effort, which helps a sample but hardly a proof.
constexpr double max_request_effort = 2;
/// The multiply-adds of a search for sums of squares: about five seconds.
constexpr double squares_work = 1.2e11;
/// A norm that is reported, and is no step of a search or a check, may spend this much more on it. That is enough
/// for a quartic in 40 variables. A user who asks to prove gives the second.
constexpr double reported_sos_effort = 10;
constexpr double proving_sos_effort = 40;
/// CSDP's memory grows too fast for more than this.
constexpr double max_solver_effort = 4;
/// Where a request cannot be answered, the search ends once it could gain no more than this share of the way.
constexpr double least_useful_gain = 0.03;
constexpr int max_certificate_level = 2;
/// In roundings of a value: no proof comes closer to it than the first, and a net cannot aim below the second.
constexpr double closest_proof = 8;
constexpr double closest_net = 4;

/// How much more than usual a request may spend on sums of squares.
double sos_effort(const NormRequest& request) {
  if (request.prove) return proving_sos_effort;
  return request.accuracy ? 1 : reported_sos_effort;
}

toolkit::SquaresBound squares_for(const Tensor& g, const toolkit::Peaks& known, int level,
                                  const std::function<double(double)>& enough, const ProofSettings& settings,
                                  const NormRequest& request) {
  const double effort = settings.effort * std::min(request.effort, max_request_effort);
  const toolkit::SquaresSearch search{
      .enough = enough,
      .work = effort * squares_work * (level == 0 || request.prove ? sos_effort(request) : 1),
      // A decomposer has no use for a bound above its threshold.
      .least_gain = request.is_search() ? 1 : least_useful_gain,
      .level = level,
      .interrupted = request.interrupted};
  return sos_bound(g, known, search, effort * (level == 0 ? std::min(sos_effort(request), max_solver_effort) : 1),
                   request.random);
}

class Prover {
 public:
  Prover(const Tensor& g, double loss, SupBracket first, const ProofSettings& settings, const NormRequest& request)
      : g_(g),
        loss_(loss),
        settings_(settings),
        request_(request),
        effort_(settings.effort * std::min(request.effort, max_request_effort)),
        rounding_(rounding_near_sphere(g) + loss),
        found_(std::move(first)) {}

  /// From the cheapest proof to the costliest.
  SupBracket run() {
    attempt_whole("second-moment", [&] { return second_moment_bound(g_); });
    attempt_whole("monomials", [&] { return monomial_bound(g_); });
    attempt_whole("flattening", [&] { return toolkit::flattening_bound(g_, effort_); });
    attempt("sos", [&] { return by_squares(0); });
    attempt("net", [&] { return by_net(); });
    attempt("sos", [&] { return by_squares(1); });
    attempt_whole("barvinok", [&] { return barvinok_bound(g_, effort_); });
    // A caller that asks for less than the usual effort is content with a loose upper end.
    if (!is_possible_ && settings_.method != "auto" && request_.effort >= 1) {
      throw Declined("the method " + settings_.method + " is too costly at this size; raise effort, or use auto");
    }
    return found_;
  }

 private:
  /// Gives nothing if time ran out, and infinity if it would cost too much.
  using Proof = std::function<std::optional<double>()>;

  bool is_done() const {
    const double value = std::abs(found_.best.values[0]);
    return request_.is_answered(value - rounding_, found_.upper, settings_.accuracy) ||
           found_.upper <= value + closest_proof * rounding_ || request_.interrupted();
  }

  void attempt(const char* name, const Proof& proof) {
    if (settings_.method != "auto" && settings_.method != name) return;
    const double upper = is_done() ? found_.upper : proof().value_or(found_.upper) + loss_;
    is_possible_ = is_possible_ || std::isfinite(upper);
    if (upper >= found_.upper) return;
    found_.upper = upper;
    found_.method = name;
  }

  /// For a proof that has no bound to give until it ends.
  void attempt_whole(const char* name, const std::function<double()>& proof) {
    attempt(name, [&] { return toolkit::unless_interrupted(request_.interrupted, proof); });
  }

  double by_squares(int level) {
    const auto enough = [&](double value) { return upper_end_that_answers(value); };
    toolkit::SquaresBound squares = squares_for(g_, found_.best, level, enough, settings_, request_);
    found_.best = std::move(squares.best);
    if (squares.upper < found_.upper) found_.certificate = std::move(squares.certificate);
    return squares.upper;
  }

  double by_net() {
    return net_bound(
        g_, found_.best, [&](double value) { return upper_end_that_answers(value); }, effort_,
        request_.interrupted);
  }

  /// The largest upper end that would answer the request, if `value` stays the highest.
  double upper_end_that_answers(double value) const {
    const double width = request_.accuracy.value_or(settings_.accuracy);
    double enough = width < 1 ? (value - 2 * rounding_) / (1 - width) : infinity;
    if (request_.threshold && value <= *request_.threshold) enough = std::min(enough, *request_.threshold - loss_);
    return std::max(value + closest_net * rounding_, enough);
  }

  const Tensor& g_;
  double loss_;
  const ProofSettings& settings_;
  const NormRequest& request_;
  double effort_;
  double rounding_;
  SupBracket found_;
  /// Whether any proof that was attempted could be afforded.
  bool is_possible_ = false;
};

}  // namespace

SupBracket prove_upper_end(const Tensor& g, double loss, toolkit::Peaks best, const ProofSettings& settings,
                           const NormRequest& request) {
  SupBracket by_hs{std::move(best), g.hs_bounds(1).upper + loss, "hs"};
  const bool is_hs_exact = g.n() == 1 || g.d() == 1 || g.magnitude() == 0;
  return is_hs_exact ? by_hs : Prover(g, loss, std::move(by_hs), settings, request).run();
}

SupBracket with_certificate(SupBracket found, const ProofSettings& settings, const NormRequest& request) {
  if (found.certificate && found.method == "sos") return found;
  const auto enough = [&](double value) {
    const double close = std::max(found.upper, value * (1 + settings.accuracy));
    return request.threshold && found.upper <= *request.threshold ? std::min(close, *request.threshold) : close;
  };
  double certified = infinity;
  for (int level = 0; level <= max_certificate_level && !request.interrupted(); ++level) {
    toolkit::SquaresBound squares = squares_for(request.tensor, found.best, level, enough, settings, request);
    if (squares.upper < certified)
      std::tie(certified, found.certificate) = std::tuple(squares.upper, squares.certificate);
    if (certified <= enough(std::abs(found.best.values[0]))) break;
  }
  if (certified < found.upper) std::tie(found.upper, found.method) = std::tuple(certified, "sos");
  return found;
}

}  // namespace srank::plugins
