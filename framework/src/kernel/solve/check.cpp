#include "kernel/solve/check.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/checks/certificate.hpp"
#include "kernel/tensor/rounded.hpp"

namespace srank {
namespace {

using Phase = Deadline::Phase;

/// How much harder than the decomposer the check may work, so that a near miss is not left open by chance.
constexpr double check_effort = 64;
/// A relative tolerance needs the norm to a few digits.
constexpr double sizing_accuracy = 0.005;
/// In L_inf the lower end is cheap and the upper end costly, and `ok` needs only the first.
constexpr double sup_sizing_effort = 0.02;

void take_if_closer(const std::shared_ptr<const Certificate>& checked, Measurement& error) {
  const double bound = checked->bound ? checked->bound->bound : infinity;
  if (!(error.lower <= bound && bound < error.upper) || error.evidence == Evidence::statistical) return;
  std::tie(error.upper, error.method, error.certificate) = std::tuple(bound, "sos", checked);
  error.value = std::min(error.value, bound);
}

void give_verdict(Solution& solution, const Problem& problem, const Tolerance& tolerance) {
  const Measurement& error = solution.error;
  const double epsilon = problem.epsilon ? tolerance.lower() : error.upper;
  const double epsilon_upper = problem.epsilon ? tolerance.upper() : error.upper;
  solution.epsilon = epsilon;
  solution.tensor_norm = tolerance.size();
  solution.message.clear();
  if (error.upper <= epsilon && error.upper < infinity) {
    solution.status = Status::ok;
  } else if (error.lower > epsilon_upper) {
    solution.status = Status::unmet;
    solution.message =
        fmt::format("the error is at least {:.6g}, above epsilon = {:.6g}", error.lower, epsilon_upper);
  } else {
    solution.status = Status::uncertified;
    solution.message =
        error.lower <= epsilon
            ? fmt::format("epsilon = {:.6g} lies inside the error's interval [{:.6g}, {:.6g}]", epsilon,
                          error.lower, error.upper)
            : fmt::format(
                  "the error lies in [{:.6g}, {:.6g}], and the tensor's norm puts epsilon in [{:.6g}, {:.6g}]",
                  error.lower, error.upper, epsilon, epsilon_upper);
  }
}

/// Of two gradings of the same terms. With a rank in place of a tolerance any ends are "proved", however wide.
bool tells_more(const Solution& second, const Solution& first, const Problem& problem) {
  if (problem.epsilon && is_proved(second) != is_proved(first)) return is_proved(second);
  if (second.status == Status::uncertified && first.status != Status::uncertified) return false;
  return is_closer_proof(second.error, first.error) || (second.error.certificate && !first.error.certificate);
}

}  // namespace

Tolerance::Tolerance(const Problem& problem, const Norm& norm, Deadline& deadline)
    : problem_(problem), norm_(norm) {
  if (!problem.epsilon || !problem.relative) return;
  const Tensor& tensor = problem.tensor;
  Random random = problem.seed.stream("size");
  const bool is_sup = norm.facts(tensor.n(), tensor.d()).exponent == infinity;
  size_ = measure_in_time(norm, {tensor, random, sizing_accuracy, std::nullopt, is_sup ? sup_sizing_effort : 1},
                          deadline, Phase::sizing);
  is_known_ = size_.has_value();
  if (!size_) size_ = crude_measurement(norm, tensor);
}

Interval Tolerance::ends() const {
  const double given = problem_.epsilon.value_or(0);
  return size_ ? scaled_outward({size_->value, size_->lower, size_->upper}, given) : Interval{given, given, given};
}

bool Tolerance::sharpen(const Measurement& error, Deadline& deadline) {
  if (!size_ || !is_known_ || size_->evidence == Evidence::exact) return false;
  const double likely = ends().value;
  if (error.lower <= likely && likely < error.upper) return false;
  const double threshold = (error.upper <= likely ? error.upper : error.lower) / problem_.epsilon.value_or(1);
  Random random = problem_.seed.stream("size again");
  return take(
      measure_in_time(norm_, {problem_.tensor, random, 1, threshold, check_effort}, deadline, Phase::check));
}

void Tolerance::prove(Deadline& deadline) {
  if (!size_ || !is_known_) return;
  if (size_->evidence != Evidence::statistical && size_->lower >= (1 - sizing_accuracy) * size_->upper) return;
  Random random = problem_.seed.stream("prove the size");
  const NormRequest request{
      .tensor = problem_.tensor, .random = random, .accuracy = sizing_accuracy, .prove = true};
  auto closer = measure_in_time(norm_, request, deadline, Phase::check);
  if (closer && closer->evidence != Evidence::statistical) take(std::move(closer));
}

bool Tolerance::take(std::optional<Measurement> closer) {
  if (!closer || !size_) return false;
  // Proved ends hold together. A statistical interval stands alone, since two would not have its confidence.
  if (closer->evidence == Evidence::bounds && size_->evidence == Evidence::bounds) {
    closer->lower = std::max(closer->lower, size_->lower);
    closer->upper = std::max(closer->lower, std::min(closer->upper, size_->upper));
    closer->value = std::clamp(closer->value, closer->lower, closer->upper);
  } else if (closer->upper - closer->lower >= size_->upper - size_->lower) {
    return false;
  }
  size_ = std::move(closer);
  return true;
}

void grade(Solution& solution, const Problem& problem, const Norm& norm, const Tensor& residual,
           Tolerance& tolerance, Deadline& deadline, Rigor rigor,
           const std::shared_ptr<const Certificate>& checked) {
  Random random = problem.seed.stream(rigor == Rigor::prove ? "prove" : "check");
  Measurement& error = solution.error;
  const auto accuracy = problem.epsilon ? std::optional(check_accuracy) : std::nullopt;
  NormRequest request{.tensor = residual,
                      .random = random,
                      .accuracy = accuracy,
                      .prove = rigor == Rigor::prove,
                      .want_certificate = problem.want_certificate,
                      .search = false};
  // An L_r norm may have proved ends that are too wide to report unless they settle the comparison. In L_inf, a
  // second measurement would have to begin its proof anew.
  if (problem.epsilon && norm.facts(residual.n(), residual.d()).exponent) request.threshold = tolerance.lower();
  const auto first = tolerance.is_known() ? measure_in_time(norm, request, deadline, Phase::check) : std::nullopt;
  error = first ? *first : crude_measurement(norm, residual);
  if (checked) take_if_closer(checked, error);
  const auto settle = [&](double threshold) {
    if (!first || !(error.lower <= threshold && threshold < error.upper)) return;
    std::tie(request.accuracy, request.threshold, request.effort) = std::tuple(1.0, threshold, check_effort);
    const auto closer = measure_in_time(norm, request, deadline, Phase::check);
    // A measurement that time has cut short may know less than the first.
    const bool is_worse =
        closer && deadline.has_cut_short() && closer->lower <= threshold && error.upper < closer->upper;
    if (closer && !is_worse) error = *closer;
  };
  const auto is_open = [&] { return error.upper > tolerance.lower() && error.lower <= tolerance.upper(); };
  if (problem.epsilon) {
    settle(tolerance.lower());
    const bool is_sharper = is_open() && tolerance.sharpen(error, deadline);
    if (is_open() && error.value > tolerance.upper() && tolerance.upper() > tolerance.lower()) {
      settle(tolerance.upper());
    } else if (is_open() && is_sharper) {
      settle(tolerance.lower());
    }
  }
  give_verdict(solution, problem, tolerance);
}

bool is_proved(const Solution& solution) {
  return solution.status != Status::uncertified && solution.error.evidence != Evidence::statistical;
}

void prove_error(Solution& solution, const Problem& problem, const Norm& norm, const Tensor& residual,
                 Tolerance& tolerance, Deadline& deadline) {
  const Measurement& error = solution.error;
  const bool is_close = problem.epsilon && error.lower >= (1 - check_accuracy) * error.upper;
  if (!is_proved(solution) || problem.want_certificate || !(is_close || error.evidence == Evidence::exact)) {
    Solution second = solution;
    grade(second, problem, norm, residual, tolerance, deadline, Rigor::prove);
    if (tells_more(second, solution, problem)) solution.error = second.error;
  }
  tolerance.prove(deadline);
  give_verdict(solution, problem, tolerance);
}

}  // namespace srank
