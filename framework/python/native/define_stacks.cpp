// The same approximation for each of many tensors. Python's threads share them out, each with plugins of its own.
#include <fmt/format.h>

#include <mutex>

#include "binding.hpp"
#include "io/read.hpp"
#include "jobs.hpp"

namespace srank::python {
namespace {

/// A note that one tensor gets, most of the others get too.
constexpr std::size_t most_stack_notes = 3;

using ItemReader = std::function<NamedTensor(Index, Source&)>;

ItemReader reader_of_array(const py::buffer& array, std::size_t bytes_per_float) {
  const auto [numbers, whole] = view_of(array, bytes_per_float);
  const std::vector<Index> shape(whole.shape.begin() + 1, whole.shape.end());
  const Index size = whole.numbers.size() / std::max<Index>(whole.shape[0], 1);
  return [kept = numbers, all = whole, shape, size](Index item, Source& source) {
    return read_array({shape, {all.numbers.data() + item * size, size}, all.tolerance}, {}, source);
  };
}

/// Each item is a reader, or the reason why there is none.
ItemReader reader_of_list(const py::list& items) {
  std::vector<InputReader> readers;
  for (const py::handle item : items) {
    if (py::isinstance<py::str>(item)) {
      readers.emplace_back(
          [reason = from_python<std::string>(item)](Source& source) -> NamedTensor { source.refuse(reason); });
    } else {
      readers.push_back(item.cast<const Box<InputReader>&>().value);
    }
  }
  return [readers](Index item, Source& source) { return readers[item](source); };
}

class Stack {
 public:
  Stack(const py::object& items, std::size_t bytes_per_float)
      : read_(py::isinstance<py::list>(items) ? reader_of_list(items) : reader_of_array(items, bytes_per_float)),
        outcomes_(py::len(items)) {}

  /// Takes tensors until none is left. The spec's own tensor is one of their kind: what is wrong with that job is
  /// wrong with the call, and is thrown.
  void work(const JobSpec& spec) {
    JobSpec first = spec;
    Job job = make_job(first);
    const InputOptions options = input_options_of(spec);
    Call* call = Call::current();
    const Hooks hooks{[&] { return is_stopped_ || call->is_due(); }};
    for (Index item = 0; !hooks.interrupted() && (item = taken_++) < std::ssize(outcomes_); ++finished_) {
      Source source{fmt::format("stack[{}]", item), options};
      try {
        aim_at(read_(item, source), spec, job);
        outcomes_[item] = without_tensor(run_job(job, hooks));
      } catch (const std::exception& error) {
        outcomes_[item] = {Failure{Status::failed, error.what()}};
      }
      if (!outcomes_[item].input) outcomes_[item].input = shape_of(job.source.n, job.source.d);
      keep_notes(source.notes);
    }
    const std::scoped_lock lock(mutex_);
    goal_ = {.epsilon = job.epsilon, .relative = job.relative};
  }

  void stop() { is_stopped_ = true; }
  Index finished() const { return finished_; }

  /// Lets go of the input, and returns the notes, the ranks and the errors.
  py::object close() {
    read_ = nullptr;
    Vector ranks = Vector::Constant(std::ssize(outcomes_), -1);
    Vector errors = Vector::Constant(ranks.size(), NAN);
    for (Index item = 0; item < ranks.size(); ++item) {
      const auto* found = std::get_if<Approximation>(&outcomes_[item].answer);
      if (found == nullptr || !has_terms(*found)) continue;
      ranks[item] = static_cast<double>(found->terms.rank());
      errors[item] = found->error.value;
    }
    return py::make_tuple(to_python(notes_), to_python(ranks), to_python(errors));
  }

  /// A record costs as much as a tiny fit, so it is made only when it is asked for.
  py::object record(std::size_t item) const {
    const Outcome& outcome = outcomes_.at(item);
    Job job = goal_;
    job.source = {outcome.input->tensor.n(), outcome.input->tensor.d()};
    return to_python(Call::run([&] { return record_of(job, outcome); }));
  }

 private:
  /// The plugins are built anew only if they could tell this tensor from the last.
  static void aim_at(NamedTensor named, const JobSpec& spec, Job& job) {
    if (!job.plugins_know_input && job.metrics.entries().empty()) {
      job.source = source_of(std::move(named));
      return;
    }
    JobSpec own = spec;
    own.note = [](const std::string& /*as for the first*/) {};
    own.inputs.tensor = {"stack", [&](Source& /*read already*/) { return named; }};
    job = make_job(own);
  }

  static std::shared_ptr<RunInput> shape_of(int n, int d) {
    return std::make_shared<RunInput>(RunInput{{Tensor::zero(n, d)}});
  }

  static Outcome without_tensor(Outcome outcome) {
    if (auto* failure = std::get_if<Failure>(&outcome.answer)) failure->error = nullptr;
    if (!outcome.input) return outcome;
    const auto light = std::make_shared<RunInput>(*outcome.input);
    light->tensor = Tensor::zero(light->tensor.n(), light->tensor.d());
    outcome.input = light;
    return outcome;
  }

  void keep_notes(const std::vector<std::string>& notes) {
    for (const std::string& note : notes) {
      const std::scoped_lock lock(mutex_);
      if (notes_.size() < most_stack_notes) notes_.push_back(note);
    }
  }

  ItemReader read_;
  std::vector<Outcome> outcomes_;
  std::atomic<Index> taken_ = 0;
  std::atomic<Index> finished_ = 0;
  std::atomic<bool> is_stopped_ = false;
  std::mutex mutex_;
  std::vector<std::string> notes_;
  /// What a record needs of the job.
  Job goal_;
};

}  // namespace

void define_stacks(py::module_& module) {
  py::class_<Stack>(module, "Stack")
      .def(py::init<const py::object&, std::size_t>())
      .def("work",
           [](Stack& stack, py::handle job) {
             return with_notes(job, [&](const JobSpec& spec) {
               stack.work(spec);
               return true;
             });
           })
      .def("stop", &Stack::stop)
      .def("finished", &Stack::finished)
      .def("close", &Stack::close)
      .def("record", &Stack::record);
}

}  // namespace srank::python
