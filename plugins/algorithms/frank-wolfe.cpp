#include <algorithm>
#include <cmath>
#include <srank/plugin.hpp>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/fit.hpp>
#include <srank/toolkit/linalg.hpp>

namespace srank::plugins {
namespace {

/// A point h of the scaled Veronese body, with the inner products that a step needs.
class Iterate {
 public:
  Iterate(const Tensor& f, const Decomposition& start)
      : f_(f), f_square_(std::pow(f.hs_norm(), 2)), terms_{Vector(0), Matrix(f.n(), 0)} {
    if (start.rank() > 0) take(start);
  }

  const Decomposition& terms() const { return terms_; }
  /// |f - h|_HS, to half the digits.
  double distance() const { return std::sqrt(std::max(0.0, f_square_ - 2 * overlap() + square_)); }
  /// <f, f - h>, less its rounding. The nuclear norm of f is at least this over |f - h|_inf.
  double dual_pairing() const { return f_square_ * (1 - 1e-13) - overlap(); }

  /// The step toward weight * v^d that brings h nearest to f. `residual` is (f - h)(v).
  double best_step(const Vector& v, double weight, double residual) const {
    const double length_square = weight * weight - 2 * weight * (f_.values(v)[0] - residual) + square_;
    return length_square > 0 ? std::clamp((weight * residual - overlap() + square_) / length_square, 0.0, 1.0) : 0;
  }

  /// h becomes (1 - step) h + step * weight * v^d.
  void move(const Vector& v, double weight, double residual, double step) {
    const Index position = find_or_add(v);
    square_ = std::pow(1 - step, 2) * square_ + 2 * step * (1 - step) * weight * (values_[position] - residual) +
              std::pow(step * weight, 2);
    terms_.weights *= 1 - step;
    terms_.weights[position] += step * weight;
  }

  /// h becomes the nearest point to f among all its vectors and v, with weight sum at most `scale`.
  void correct(const Vector& v, double scale) {
    find_or_add(v);
    take({toolkit::best_weights(f_, terms_, {.cap = scale}), terms_.vectors});
  }

 private:
  void take(const Decomposition& terms) {
    const Matrix gram = toolkit::entrywise_power(toolkit::inner_products(terms.vectors, terms.vectors), f_.d());
    square_ = terms.weights.dot(gram * terms.weights);
    terms_ = terms.nonzero();
    values_ = f_.values(terms_.vectors);
  }

  double overlap() const { return terms_.weights.dot(values_); }

  Index find_or_add(const Vector& v) {
    for (Index i = 0; i < terms_.rank(); ++i) {
      if (terms_.vectors.col(i) == v) return i;
    }
    terms_.append(0, v);
    values_.conservativeResize(terms_.rank());
    values_.tail(1) = f_.values(v);
    return terms_.rank() - 1;
  }

  const Tensor& f_;
  double f_square_;
  Decomposition terms_;
  Vector values_;
  double square_ = 0;
};

}  // namespace

/// Algorithm 3 of the paper: conditional gradient descent on |f - h|_HS^2 over the Veronese body times a scale.
class FrankWolfe final : public Decomposer {
 public:
  explicit FrankWolfe(Setup& setup)
      : rule_(setup.choice("step", {"fully-corrective", "line-search", "paper"},
                           "Refit every weight, take the best step, or take the step 2/(k+2)")),
        nuclear_norm_(setup.real("nuclear_norm", 0, {0, 1e300},
                                 "A first guess of the scale; it is raised if it proves too low")),
        max_steps_(setup.integer("max_steps", 20'000, {1}, "The most steps")),
        steps_taken_(setup.metric("steps", "The steps taken")),
        last_scale_(setup.metric("scale", "The scale at the end")) {}

  DecomposeResult decompose(const DecomposeRequest& request) const override {
    DecomposeResult result = toolkit::no_worse_than_start(request, descend(request));
    if (request.norm.facts(request.tensor.n(), request.tensor.d()).seminorm)
      result.note =
          "the descent was in HS, so the terms also follow what this norm leaves out; auto fits in the norm "
          "itself";
    return result;
  }

 private:
  static constexpr double headroom = 1.2;
  static constexpr Index max_stalled_steps = 20;

  DecomposeResult descend(const DecomposeRequest& request) const {
    const Tensor& f = request.tensor;
    const NormFacts facts = request.norm.facts(f.n(), f.d());
    Iterate h(f, request.start);
    double scale = std::max(nuclear_norm_ / request.unit, request.start.weight_sum());
    Index stalled_steps = 0;
    for (Index k = 0;; ++k) {
      steps_taken_.set(static_cast<double>(k));
      last_scale_.set(scale * request.unit);
      const auto stop =
          k == max_steps_ || stalled_steps == max_stalled_steps ? Stop::stalled : request.limit(h.terms().rank());
      const double promised = std::ceil(8 * std::pow(facts.hs_upper * scale / request.epsilon, 2));
      const auto bound =
          std::isfinite(promised) && request.start.rank() == 0 ? std::optional(promised) : std::nullopt;
      if (is_within(request, facts, h, k, stop.has_value())) return {h.terms().nonzero(), Stop::converged, bound};
      // The scale may yet rise, and the bound with it.
      if (stop) return {h.terms().nonzero(), *stop};

      const Tensor residual = f - h.terms();
      const toolkit::Peaks best = toolkit::draw_best(request, residual);
      const double value = best.values[0];
      const double before = h.distance();
      if (std::abs(value) > residual.rounding()) {
        // The proof of the rate needs scale |value| >= <f, f - h> at each step, and nothing more of the scale.
        if (scale * std::abs(value) < h.dual_pairing()) scale = headroom * h.dual_pairing() / std::abs(value);
        // A given term counts as a step, or the paper's first step of 1 would wipe it out.
        step(h, best.points.col(0), value, scale, k + request.start.rank());
      }
      const bool has_stalled = h.distance() == before || (rule_ != "paper" && h.distance() > before);
      stalled_steps = has_stalled ? stalled_steps + 1 : 0;
    }
  }

  void step(Iterate& h, const Vector& v, double value, double scale, Index k) const {
    if (rule_ == "fully-corrective") return h.correct(v, scale);
    const double weight = std::copysign(scale, value);
    h.move(v, weight, value, rule_ == "paper" ? 2 / static_cast<double>(k + 2) : h.best_step(v, weight, value));
  }

  /// A measurement costs more than a step, so it is skipped where the HS distance already tells, and thinned late
  /// on.
  static bool is_within(const DecomposeRequest& request, const NormFacts& facts, const Iterate& h, Index k,
                        bool is_last) {
    const double slack = 1e-6 * request.tensor.magnitude();
    const bool is_hs = facts.hs_lower == facts.hs_upper;
    const bool is_far = facts.hs_lower * (h.distance() - slack) > request.epsilon;
    const bool is_near = facts.hs_upper * h.distance() <= request.epsilon;
    if (is_hs) request.progress(h.terms().rank(), facts.hs_upper * h.distance());
    if (is_hs && is_far) request.checkpoint(h.terms(), facts.hs_upper * h.distance());
    if (!is_last && ((is_hs && is_far) || (!is_near && k % (1 + k / 64) != 0))) return false;
    const Measurement error = request.error(h.terms());
    request.progress(h.terms().rank(), error.value);
    return request.accepts(error);
  }

  std::string rule_;
  double nuclear_norm_;
  Index max_steps_;
  Metric steps_taken_;
  Metric last_scale_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::FrankWolfe, "frank-wolfe",
             "Conditional gradient over the Veronese body: the paper's Algorithm 3");
