#include <mutex>
#include <srank/toolkit/draw.hpp>
#include <srank/toolkit/proofs.hpp>
#include <srank/toolkit/sphere.hpp>
#include <srank/toolkit/subspace.hpp>

#include "binding.hpp"
#include "kernel/solve/solve.hpp"
#include "python_plugins.hpp"

namespace srank::python {
namespace {

using toolkit::WeightRules;

WeightRules checked_rules(const WeightRules& rules) {
  require_that(rules.ridge >= 0 && rules.penalty >= 0 && rules.cap > 0,
               "ridge and penalty must be at least 0, and cap above 0");
  return rules;
}

void require_unit_columns(const Matrix& points, int n, const char* what) {
  constexpr double length_tolerance = 1e-8;
  require_points(points, n, what);
  if (points.cols() == 0 || points.colwise().norm().isOnes(length_tolerance)) return;
  throw InputError(std::string(what) + ": each column must have unit length");
}

/// A fitter refers to its request, and learns from each fit.
class HeldFitter {
 public:
  HeldFitter(py::handle request, py::handle limits) : request_(request) {
    const auto rules = from_python<WeightRules>(limits);
    fitter_ = Call::run([&] { return std::make_unique<toolkit::Fitter>(request_.get(), checked_rules(rules)); });
  }

  py::object fit(py::handle start, double patience) {
    const auto terms = from_python<Decomposition>(start);
    require_terms(terms, request_.get().tensor.n(), "the start has");
    require_unit_columns(terms.vectors, request_.get().tensor.n(), "the start's vectors");
    return to_python(Call::run([&] {
      const std::scoped_lock lock(mutex_);
      return fitter_->fit(terms, patience);
    }));
  }

  py::object peaks(py::handle fitted, Index keep, py::handle side_word) {
    const auto terms = from_python<Decomposition>(fitted);
    const auto side = from_python<toolkit::Side>(side_word);
    require_terms(terms, request_.get().tensor.n(), "there are");
    require_that(keep >= 1, "keep must be at least 1");
    return to_python(Call::run([&] {
      const std::scoped_lock lock(mutex_);
      return fitter_->peaks(terms, keep, side);
    }));
  }

 private:
  HeldRequest<DecomposeRequest> request_;
  std::unique_ptr<toolkit::Fitter> fitter_;
  std::recursive_mutex mutex_;
};

void define_searches(py::module_& module) {
  define(module, "draw_best",
         [](const DecomposeRequest& request, const Tensor& residual, Index keep, const Matrix& chosen,
            toolkit::Side side) {
           require_points(chosen, residual.n(), "chosen");
           return toolkit::draw_best(request, with_order(residual), keep, chosen, side);
         });
  define(module, "climb", [](const Tensor& g, const Matrix& starts, int steps, bool upward) {
    require_that(starts.rows() == g.n(), "the starts must have n rows; each point is a column");
    require_unit_columns(starts, g.n(), "starts");
    return toolkit::climb(with_order(g), starts, {.steps = steps, .upward = upward});
  });
  define(module, "find_peaks", [](const Tensor& g, Random& random, Index pool, Index climbers) {
    require_that(pool >= 1 && climbers >= 1, "pool and climbers must be at least 1");
    return toolkit::find_peaks(with_order(g), random, pool, climbers);
  });
  define(module, "leading_directions", [](const Tensor& g, double share, Random& random) {
    return toolkit::leading_directions(with_order(g), share, random);
  });
}

void define_fits(py::module_& module) {
  define(module, "best_weights", [](const Tensor& f, const Decomposition& terms, const WeightRules& rules) {
    require_terms(terms, f.n(), "there are");
    return terms.rank() == 0 ? Vector() : toolkit::best_weights(f, terms, checked_rules(rules));
  });
  py::class_<HeldFitter>(module, "NativeFitter")
      .def(py::init<py::handle, py::handle>())
      .def("fit", &HeldFitter::fit)
      .def("peaks", &HeldFitter::peaks);
  module.def("no_worse_than_start", as_call(&toolkit::no_worse_than_start));
}

void define_bounds(py::module_& module) {
  define(module, "even_norm", [](const Tensor& g, int r, double work) {
    require_that(r >= 2 && r % 2 == 0, "r must be even, and at least 2");
    return toolkit::even_norm(with_order(g), r, work);
  });
  define(module, "flattening_bound",
         [](const Tensor& g, double effort) { return toolkit::flattening_bound(with_order(g), effort); });
  module.def("hs_floor", as_call(&toolkit::hs_floor));
  module.def("l2_floor", as_call(&toolkit::l2_floor));
  module.def("sup_floor", as_call(&toolkit::sup_floor));
}

}  // namespace

void define_toolkit(py::module_& module) {
  define_searches(module);
  define_fits(module);
  define_bounds(module);
}

}  // namespace srank::python
