// Gives C++ functions to Python. The Python half has the names of the arguments, the defaults and the docstrings.
#pragma once

#include "requests.hpp"

namespace srank::python {

/// An argument from Python, for as long as a call lasts.
template <class Value>
struct Argument {
  explicit Argument(py::handle object) : value(from_python<Value>(object)) {}
  const Value& get() const { return value; }

  Value value;
};

template <>
struct Argument<Random> {
  explicit Argument(py::handle object) : stream(stream_of(object)) {}
  Random& get() const { return stream; }

  Random& stream;
};

template <class Value>
struct Argument<Box<Value>> {
  explicit Argument(py::handle object) : box(object.cast<const Box<Value>&>()) {}
  const Box<Value>& get() const { return box; }

  const Box<Value>& box;
};

template <class Request>
requires requires(Request request) { request.random; }
struct Argument<Request> : HeldRequest<Request> {
  using HeldRequest<Request>::HeldRequest;
};

template <class>
using AnyObject = py::handle;

/// A function that Python can call, and that runs as a Call.
template <class Result, class... Parameters>
auto as_call(Result (*function)(Parameters...)) {
  return [function](AnyObject<Parameters>... objects) {
    const std::tuple<Argument<std::remove_cvref_t<Parameters>>...> arguments(objects...);
    const auto call = [&](const auto&... argument) { return function(argument.get()...); };
    return to_python(Call::run([&] { return std::apply(call, arguments); }));
  };
}

template <class Lambda>
void define(py::module_& module, const char* name, const Lambda& lambda) {
  module.def(name, as_call(+lambda));
}

/// A class that Python can only pass on.
template <class Value>
py::class_<Box<Value>> define_box(py::module_& module, const char* name) {
  return {module, name};
}

void define_tensor(py::module_& module);
void define_random(py::module_& module);
void define_interfaces(py::module_& module);
void define_setup(py::module_& module);
void define_toolkit(py::module_& module);
void define_inputs(py::module_& module);
void define_jobs(py::module_& module);
void define_stacks(py::module_& module);
void define_sweeps(py::module_& module);
void define_program(py::module_& module);

}  // namespace srank::python
