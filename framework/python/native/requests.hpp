// The requests, which Python knows as dataclasses.
#pragma once

#include "loan.hpp"

namespace srank::python {

py::object lend_request(Loan& loan, const NormRequest& request);
py::object lend_request(Loan& loan, const FloorRequest& request);
py::object lend_request(Loan& loan, const SampleRequest& request);
py::object lend_request(Loan& loan, const DecomposeRequest& request);
py::object lend_request(Loan& loan, const GenerateRequest& request);

/// What a request from Python refers to.
struct RequestParts {
  py::object random_owner;
  std::optional<Tensor> tensor{};
  SharedNorm norm{};
  SharedSampler sampler{};
};

/// Fills the parts, and returns a request that refers to them. Throws InputError if it breaks its contract.
template <class Request>
Request read_request(py::handle object, RequestParts& parts);

/// A request from Python. It is made and dropped under the interpreter's lock.
template <class Request>
class HeldRequest {
 public:
  explicit HeldRequest(py::handle object) : request_(read_request<Request>(object, parts_)) {}
  HeldRequest(const HeldRequest&) = delete;
  HeldRequest& operator=(const HeldRequest&) = delete;

  const Request& get() const { return request_; }

 private:
  RequestParts parts_;
  Request request_;
};

template <>
NormRequest read_request(py::handle object, RequestParts& parts);
template <>
FloorRequest read_request(py::handle object, RequestParts& parts);
template <>
SampleRequest read_request(py::handle object, RequestParts& parts);
template <>
DecomposeRequest read_request(py::handle object, RequestParts& parts);
template <>
GenerateRequest read_request(py::handle object, RequestParts& parts);

/// The stream itself, and no copy. Throws InputError.
Random& stream_of(py::handle object);

/// Throws InputError with this message unless the condition holds. C++ plugins take their requests on trust.
void require_that(bool condition, const char* message);

/// Throws InputError for the order 0, which a trace can have.
Tensor with_order(const Tensor& tensor);

}  // namespace srank::python
