// A request refers to things that live only for one call, and Python code can keep any object for good.
#pragma once

#include "values.hpp"

namespace srank::python {

using SharedNorm = std::shared_ptr<const Norm>;
using SharedSampler = std::shared_ptr<const Sampler>;

/// Whether lent things may still be used, and how many are in use.
class LoanTerm {
 public:
  /// Throws std::runtime_error once the loan has ended.
  template <class Work>
  decltype(auto) use(const Work& work) {
    ++users_;
    const std::unique_ptr<LoanTerm, void (*)(LoanTerm*)> leave(this, [](LoanTerm* term) { --term->users_; });
    if (has_ended_) throw std::runtime_error("a request or a setup is valid only in the call that received it");
    return work();
  }

  /// Waits for a plugin's own threads. The caller holds the interpreter's lock.
  void end();

 private:
  std::atomic<bool> has_ended_ = false;
  std::atomic<int> users_ = 0;
};

/// Makes Python objects that refer to C++'s until it ends. It lives under the interpreter's lock.
class Loan {
 public:
  Loan() = default;
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan();

  /// Python gets a copy, whose state comes back at the end. One per loan.
  py::object lend(Random& random);
  py::object lend(const Norm& norm) const;
  py::object lend(const Sampler& sampler) const;

  template <class Result, class... Parameters>
  py::object lend(const std::function<Result(Parameters...)>& function) const {
    return py::cast(Box<std::function<Result(Parameters...)>>{[term = term_, &function](Parameters... values) {
      return term->use([&] { return function(values...); });
    }});
  }

  const std::shared_ptr<LoanTerm>& term() const { return term_; }

 private:
  std::shared_ptr<LoanTerm> term_ = std::make_shared<LoanTerm>();
  Random* random_ = nullptr;
  const Random* copy_ = nullptr;
  py::object copy_owner_;
};

/// A function that was lent, or any of Python's.
template <class Result, class... Parameters>
struct Converter<std::function<Result(Parameters...)>> {
  using Function = std::function<Result(Parameters...)>;

  static Function from_python(py::handle object) {
    if (py::isinstance<Box<Function>>(object)) return object.cast<const Box<Function>&>().value;
    if (PyCallable_Check(object.ptr()) == 0) refuse_type(object, "a function");
    return [callable = keep(py::reinterpret_borrow<py::object>(object))](Parameters... values) {
      return in_python([&] {
        const py::object result = (*callable)(python::to_python(values)...);
        if constexpr (!std::is_void_v<Result>) return python::from_python<Result>(result);
      });
    };
  }
};

}  // namespace srank::python
