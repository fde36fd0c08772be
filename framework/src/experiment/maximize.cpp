#include "experiment/maximize.hpp"

#include <fmt/core.h>

#include <cmath>

namespace srank {
namespace {

constexpr double default_share = 0.1;

Tensor radial_like(const Tensor& f, double radial) {
  return Tensor::from_powers(f.d(), Vector(0), Matrix(f.n(), 0), radial);
}

/// The sampler's point where |f| is largest.
Vector best_sample(const Sampler& sampler, const Tensor& f, Random& random) {
  Vector best = Vector::Unit(f.n(), 0);
  double largest = -1;
  SampleRequest request{f, random, std::max(32, 65'536 / f.n())};
  for (bool more = true; more; ++request.batch) {
    const Samples batch = sampler.sample(request);
    more = batch.more;
    Index position = 0;
    const double value = batch.points.cols() > 0 ? f.values(batch.points).cwiseAbs().maxCoeff(&position) : -1;
    if (value <= largest) continue;
    largest = value;
    best = batch.points.col(position).normalized();
  }
  return best;
}

/// The interval from the value at a point, less its rounding, to a proved upper end.
Measurement attained(double value, const Vector& point, double rounding, double upper, const std::string& method) {
  Measurement result = Measurement::bounds({value, value - rounding, std::max(upper, value)}, method);
  result.point = point;
  return result;
}

}  // namespace

Maximizer::Maximizer(Configuration& configuration)
    : goal_(configuration.choice("goal", {"abs", "max", "min"}, "The largest |f|, the largest f, or the least f")),
      method_(
          configuration.choice("method", {"direct", "sparsify-l2k", "sparsify-span"},
                               "Bound f itself, or a sparsified f by its L_2k norm or by sampling in its span")) {
  if (method_ == "sparsify-l2k") configuration.imply("norm.method", "barvinok");
  linf_ = configuration.norm("norm", "linf", "Bounds |f| on the sphere");
  if (linf_->facts(2, 2).exponent != infinity) configuration.refuse("norm", "must be an L_inf norm to maximise");
  if (method_ == "direct") return;
  sparsifier_.norm = configuration.norm("error_norm", "hs", "The norm in which f is sparsified; at least L_inf");
  if (sparsifier_.norm->facts(2, 2).hs_lower < 1 && sparsifier_.norm->facts(2, 2).exponent != infinity) {
    configuration.refuse("error_norm", "must be at least as large as the L_inf norm");
  }
  sparsifier_.sampler =
      configuration.sampler("sampler", method_ == "sparsify-span" ? "span" : "ascent", "Finds the point");
  sparsifier_.decomposer = configuration.decomposer("algorithm", "maurey", "Sparsifies f");
}

Measurement Maximizer::maximize(const Tensor& f, std::optional<double> epsilon, bool relative, Random& random,
                                const std::function<bool()>& interrupted) const {
  const Request request{epsilon, relative, random, interrupted};
  if (goal_ == "abs") return largest_magnitude(f, request);
  if (goal_ == "max") return largest_value(f, request);
  Measurement result = largest_value(f * -1, request);
  std::tie(result.value, result.lower, result.upper) = std::tuple(-result.value, -result.upper, -result.lower);
  return result;
}

Measurement Maximizer::bound(const Tensor& f, const Request& request, std::optional<double> accuracy) const {
  Measurement result = checked_measure(
      *linf_, {.tensor = f, .random = request.random, .accuracy = accuracy, .interrupted = request.interrupted});
  if (!result.point) throw Declined("the norm gives no point at which its lower end is attained");
  return result;
}

Measurement Maximizer::largest_magnitude(const Tensor& f, const Request& request) const {
  return method_ == "direct" ? bound(f, request) : by_sparsifying(f, request);
}

// For odd d the sign is free. For even d, f + c |x|^d is never negative once c bounds |f|.
Measurement Maximizer::largest_value(const Tensor& f, const Request& request) const {
  if (f.d() % 2 == 0 && method_ != "direct")
    throw Declined("for even d the goals max and min need the method direct");
  const Measurement size = largest_magnitude(f, request);
  const Vector peak = size.point.value_or(Vector::Unit(f.n(), 0));
  const double at_peak = f.values(peak)[0];
  if (f.d() % 2 == 1 || at_peak >= 0) {
    return attained(std::abs(at_peak), at_peak >= 0 ? peak : -peak, f.rounding(), size.upper, size.method);
  }
  const Measurement shifted = bound(f + radial_like(f, size.upper), request, 1e-8);
  const Vector point = shifted.point.value_or(peak);
  const double upper = std::min(size.upper, shifted.upper * (1 + 1e-15) - size.upper);
  return attained(f.values(point)[0], point, f.rounding(), upper, shifted.method);
}

// | |f|_inf - |q|_inf | <= |f - q|_inf <= |f - q|_HS, and the kernel measures the last.
Measurement Maximizer::by_sparsifying(const Tensor& f, const Request& request) const {
  const Solution sparse = solve({f,
                                 request.epsilon.value_or(default_share),
                                 request.relative || !request.epsilon,
                                 {request.random()},
                                 false,
                                 request.interrupted},
                                sparsifier_);
  if (sparse.status == Status::skipped) throw Declined(sparse.message);
  if (sparse.status == Status::failed) throw std::runtime_error(sparse.message);
  const Tensor small = Tensor::from_powers(f.d(), sparse.terms.weights, sparse.terms.vectors).prepared();
  const Measurement size = bound(small, request);
  const Vector point = best_sample(*sparsifier_.sampler, small, request.random);
  const double value = std::abs(f.values(point)[0]);
  return attained(value, point, std::min(value, f.rounding()), size.upper + sparse.error.upper,
                  fmt::format("{} to {} terms, then {}", method_, sparse.terms.rank(), size.method));
}

}  // namespace srank
