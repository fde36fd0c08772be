// HS, L_inf and the nuclear norm do not see the variables that a tensor lacks, and L_r only by a constant factor.
#include <cmath>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/subspace.hpp>

#include "kernel/solve/checkpoints.hpp"
#include "kernel/support/cutoff.hpp"
#include "kernel/support/work_meter.hpp"
#include "kernel/tensor/used_variables.hpp"

namespace srank::toolkit {
namespace {

/// A search in fewer variables pays if it keeps at most this share of them.
constexpr double most_kept_variables = 0.75;
/// Below this n, no search gains what it costs to look for directions.
constexpr int least_n_to_restrict = 5;
/// The multiply-adds that this look may take in a tensor that is not a few powers.
constexpr double most_probing = 1e9;
/// Directions that carry this share of the gradients are rounding. A bound on their HS norm may be far higher.
constexpr double rounding_share_of_gradients = 1e-13;
constexpr double most_proved_loss = 1e-6;
/// The search leaves this share of epsilon to the way back. A tolerance below the second share of the tensor has
/// no room for it.
constexpr double way_back_share = 1e-6;
constexpr double least_relative_tolerance = 1e-10;

/// With more, the terms behind a nuclear norm take longer to write out than to find.
constexpr int most_variables_of_unread_terms = 10'000;

struct SmallerTensor {
  Tensor tensor;
  std::function<Matrix(const Matrix&)> take_back;
  /// About the ratio of the work in all the variables to that in these, unless the floor drops the others too.
  double saving = 1;
};

std::optional<SmallerTensor> in_leading_directions(const DecomposeRequest& request) {
  const Tensor& f = request.tensor;
  const bool has_few_terms = f.is_sum_of_powers() && f.cost() < 1.0 * f.n() * f.n();
  const bool is_cheap = has_few_terms || 4 * f.n() * (f.cost() + 5.0 * f.n() * f.n()) < most_probing;
  if (f.n() < least_n_to_restrict || !is_cheap) return std::nullopt;
  // A copy, so that a tensor that needs every direction is searched as if nobody had looked.
  Random random = request.random;
  auto found = restrict_to_leading(f, rounding_share_of_gradients, random);
  if (!found || found->loss > most_proved_loss * f.magnitude()) return std::nullopt;
  const bool has_given_rank = request.max_rank < std::numeric_limits<Index>::max();
  if (!has_given_rank &&
      request.epsilon < least_relative_tolerance * f.magnitude() * request.norm.facts(f.n(), f.d()).hs_lower)
    return std::nullopt;
  return SmallerTensor{
      found->tensor,
      [basis = std::move(found->basis)](const Matrix& vectors) { return unit_columns(product(basis, vectors)); },
      f.cost() / found->tensor.cost()};
}

std::optional<SmallerTensor> smaller_tensor(const DecomposeRequest& request) {
  const auto pays = [&](const Tensor& small) { return small.n() <= most_kept_variables * request.tensor.n(); };
  if (const auto used = used_variables(request.tensor); used && pays(used->tensor))
    return SmallerTensor{used->tensor.prepared(),
                         [all = *used](const Matrix& vectors) { return all.spread(vectors); }};
  auto found = in_leading_directions(request);
  return found && pays(found->tensor) ? found : std::nullopt;
}

}  // namespace

// The part of a uniform point in m of the variables has a uniform direction and an independent length.
double lr_share_of_subspace(int n, int m, int d, double r) {
  return static_cast<double>(std::exp((log_sphere_moment(n, r * d) - log_sphere_moment(m, r * d)) / r));
}

std::optional<DecomposeResult> in_fewer_variables(
    const DecomposeRequest& request, const std::function<DecomposeResult(const DecomposeRequest&)>& search) {
  const Tensor& f = request.tensor;
  const NormFacts facts = request.norm.facts(f.n(), f.d());
  const bool is_hs = facts.hs_lower == 1 && facts.hs_upper == 1;
  if (!(is_hs || facts.exponent || facts.nuclear) || request.start.rank() > 0) return std::nullopt;
  const auto small = smaller_tensor(request);
  if (!small) return std::nullopt;
  const double r = facts.exponent.value_or(infinity);
  const double scale = r < infinity ? lr_share_of_subspace(f.n(), small->tensor.n(), f.d(), r) : 1;
  if (!std::isnormal(request.epsilon / scale)) return std::nullopt;

  const auto taken_back = [&](const Decomposition& terms) {
    return Decomposition{terms.weights, terms.rank() > 0 ? small->take_back(terms.vectors) : Matrix(f.n(), 0)};
  };
  DecomposeRequest inner = request.about(small->tensor);
  inner.epsilon = (1 - way_back_share) * request.epsilon / scale;
  inner.rank_floor = request.rank_floor;
  inner.want_curve = request.want_curve;
  inner.progress = [&](Index rank, double error) { request.progress(rank, scale * error); };
  // Terms in all the variables can be long, so only the best offer is taken back, and only if it is needed.
  Checkpoints offers(inner.epsilon, inner.max_rank, {});
  inner.checkpoint = [&](const Decomposition& terms, double error) { offers.offer(terms, error); };
  try {
    detail::WorkMeter meter;
    DecomposeResult result = [&] {
      const detail::WorkMeter::Use metered(&meter);
      return search(inner);
    }();
    // The floor is sought in all the variables, with the work that the search would have had there.
    detail::WorkMeter::report(meter.total() * small->saving);
    result.terms = taken_back(result.terms);
    for (Decomposition& fit : result.curve) fit = taken_back(fit);
    return result;
  } catch (const detail::OutOfTime&) {
    request.checkpoint(taken_back(offers.best()), scale * offers.error());
    throw;
  }
}

std::optional<Measurement> in_fewer_variables(const NormRequest& request, const Norm& norm) {
  const auto used = request.want_certificate ? std::nullopt : used_variables(request.tensor);
  if (!used) return std::nullopt;
  Measurement found = norm.measure(request.about(used->tensor.prepared()));
  if (found.point) found.point = used->spread(*found.point);
  // Only a norm that is reported shows its terms.
  if (request.accuracy && used->n > most_variables_of_unread_terms) found.decomposition.reset();
  if (found.decomposition) found.decomposition->vectors = used->spread(found.decomposition->vectors);
  found.certificate = nullptr;
  return found;
}

}  // namespace srank::toolkit
