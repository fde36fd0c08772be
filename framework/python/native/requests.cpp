#include "requests.hpp"

#include "kernel/solve/solve.hpp"
#include "kernel/tensor/part.hpp"
#include "python_plugins.hpp"

namespace srank::python {
namespace {

using namespace py::literals;
using OptionalReal = std::optional<double>;

/// NumPy has no matrix that fits every n.
Matrix with_rows(const Matrix& columns, int n) { return columns.cols() > 0 ? columns : Matrix(n, 0); }

Random& hold_stream(py::handle object, RequestParts& parts) {
  parts.random_owner = object.attr("random");
  return stream_of(parts.random_owner);
}

const Tensor& hold_tensor(py::handle object, RequestParts& parts) {
  return parts.tensor.emplace(with_order(attribute<Tensor>(object, "tensor")));
}

}  // namespace

void require_that(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

Tensor with_order(const Tensor& tensor) {
  require_that(tensor.d() >= 1, "the order d must be at least 1");
  return tensor;
}

Random& stream_of(py::handle object) {
  if (!py::isinstance<Random>(object)) refuse_type(object, "srank's Random");
  return object.cast<Random&>();
}

py::object lend_request(Loan& loan, const NormRequest& request) {
  return from_package("NormRequest")(
      "tensor"_a = to_python(request.tensor), "random"_a = loan.lend(request.random),
      "accuracy"_a = to_python(request.accuracy), "threshold"_a = to_python(request.threshold),
      "effort"_a = request.effort, "interrupted"_a = loan.lend(request.interrupted), "unit"_a = request.unit,
      "prove"_a = request.prove, "want_certificate"_a = request.want_certificate,
      "search"_a = to_python(request.search), "want_gradient"_a = request.want_gradient);
}

template <>
NormRequest read_request(py::handle object, RequestParts& parts) {
  require_class(object, "NormRequest");
  NormRequest request{.tensor = hold_tensor(object, parts),
                      .random = hold_stream(object, parts),
                      .accuracy = attribute<OptionalReal>(object, "accuracy"),
                      .threshold = attribute<OptionalReal>(object, "threshold"),
                      .effort = attribute<double>(object, "effort"),
                      .interrupted = attribute<Interrupted>(object, "interrupted"),
                      .unit = attribute<double>(object, "unit"),
                      .prove = attribute<bool>(object, "prove"),
                      .want_certificate = attribute<bool>(object, "want_certificate"),
                      .search = attribute<std::optional<bool>>(object, "search"),
                      .want_gradient = attribute<bool>(object, "want_gradient")};
  require_that(request.effort > 0 && request.unit > 0, "effort and unit must be above 0");
  return request;
}

py::object lend_request(Loan& loan, const FloorRequest& request) {
  return from_package("FloorRequest")("tensor"_a = to_python(request.tensor), "epsilon"_a = request.epsilon,
                                      "random"_a = loan.lend(request.random), "known"_a = request.known,
                                      "enough"_a = request.enough, "work"_a = request.work,
                                      "want_certificate"_a = request.want_certificate,
                                      "interrupted"_a = loan.lend(request.interrupted), "unit"_a = request.unit);
}

template <>
FloorRequest read_request(py::handle object, RequestParts& parts) {
  require_class(object, "FloorRequest");
  FloorRequest request{.tensor = hold_tensor(object, parts),
                       .epsilon = attribute<double>(object, "epsilon"),
                       .random = hold_stream(object, parts),
                       .known = attribute<Index>(object, "known"),
                       .enough = attribute<Index>(object, "enough"),
                       .work = attribute<double>(object, "work"),
                       .want_certificate = attribute<bool>(object, "want_certificate"),
                       .interrupted = attribute<Interrupted>(object, "interrupted"),
                       .unit = attribute<double>(object, "unit")};
  require_that(request.epsilon >= 0 && request.known >= 0 && request.enough >= 0 && request.work >= 0,
               "epsilon, known, enough and work must be at least 0");
  return request;
}

py::object lend_request(Loan& loan, const SampleRequest& request) {
  return from_package("SampleRequest")(
      "tensor"_a = to_python(request.tensor), "random"_a = loan.lend(request.random), "count"_a = request.count,
      "batch"_a = request.batch, "chosen"_a = to_python(with_rows(request.chosen, request.tensor.n())),
      "exponent"_a = to_python(request.exponent));
}

template <>
SampleRequest read_request(py::handle object, RequestParts& parts) {
  require_class(object, "SampleRequest");
  SampleRequest request{.tensor = hold_tensor(object, parts),
                        .random = hold_stream(object, parts),
                        .count = attribute<Index>(object, "count"),
                        .batch = attribute<Index>(object, "batch"),
                        .chosen = attribute<Matrix>(object, "chosen"),
                        .exponent = attribute<OptionalReal>(object, "exponent")};
  require_that(request.count >= 1 && request.batch >= 0, "count must be at least 1, and batch at least 0");
  require_points(request.chosen, request.tensor.n(), "chosen");
  return request;
}

py::object lend_request(Loan& loan, const DecomposeRequest& request) {
  const Decomposition start{request.start.weights, with_rows(request.start.vectors, request.tensor.n())};
  return from_package("DecomposeRequest")(
      "tensor"_a = to_python(request.tensor), "epsilon"_a = request.epsilon, "norm"_a = loan.lend(request.norm),
      "sampler"_a = loan.lend(request.sampler), "random"_a = loan.lend(request.random),
      "max_rank"_a = request.max_rank, "rank_floor"_a = request.rank_floor,
      "accept_estimate"_a = request.accept_estimate, "want_curve"_a = request.want_curve, "unit"_a = request.unit,
      "interrupted"_a = loan.lend(request.interrupted), "progress"_a = loan.lend(request.progress),
      "checkpoint"_a = loan.lend(request.checkpoint), "start"_a = to_python(start));
}

template <>
DecomposeRequest read_request(py::handle object, RequestParts& parts) {
  require_class(object, "DecomposeRequest");
  parts.norm = norm_of(object.attr("norm"));
  parts.sampler = sampler_of(object.attr("sampler"));
  DecomposeRequest request{.tensor = hold_tensor(object, parts),
                           .epsilon = attribute<double>(object, "epsilon"),
                           .norm = *parts.norm,
                           .sampler = *parts.sampler,
                           .random = hold_stream(object, parts),
                           .max_rank = attribute<Index>(object, "max_rank"),
                           .rank_floor = attribute<Index>(object, "rank_floor"),
                           .accept_estimate = attribute<bool>(object, "accept_estimate"),
                           .want_curve = attribute<bool>(object, "want_curve"),
                           .unit = attribute<double>(object, "unit"),
                           .interrupted = attribute<Interrupted>(object, "interrupted"),
                           .progress = attribute<decltype(DecomposeRequest::progress)>(object, "progress"),
                           .checkpoint = attribute<decltype(DecomposeRequest::checkpoint)>(object, "checkpoint"),
                           .start = attribute<Decomposition>(object, "start")};
  require_that(request.epsilon > 0 && request.unit > 0, "epsilon and unit must be above 0");
  require_that(request.rank_floor >= 0, "rank_floor must be at least 0");
  require_that(request.start.rank() <= request.max_rank, "max_rank must be at least the rank of the start");
  require_terms(request.start, request.tensor.n(), "the start has");
  return request;
}

py::object lend_request(Loan& loan, const GenerateRequest& request) {
  return from_package("GenerateRequest")(
      "n"_a = request.n, "d"_a = request.d, "random"_a = loan.lend(request.random),
      "epsilon"_a = to_python(request.epsilon), "stream"_a = loan.lend(request.stream));
}

template <>
GenerateRequest read_request(py::handle object, RequestParts& parts) {
  require_class(object, "GenerateRequest");
  GenerateRequest request{.n = attribute<int>(object, "n"),
                          .d = attribute<int>(object, "d"),
                          .random = hold_stream(object, parts),
                          .epsilon = attribute<OptionalReal>(object, "epsilon"),
                          .stream = attribute<decltype(GenerateRequest::stream)>(object, "stream")};
  require_that(request.d >= 1, "the order d must be at least 1");
  require_shape(request.n, request.d);
  return request;
}

}  // namespace srank::python
