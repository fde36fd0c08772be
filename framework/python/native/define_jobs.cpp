// The calls on one tensor: Python's Job becomes a JobSpec, and the outcome's record a dictionary.
#include "api/plugin_names.hpp"
#include "authoring/catalog.hpp"
#include "binding.hpp"
#include "io/cells.hpp"
#include "io/write.hpp"
#include "jobs.hpp"
#include "kernel/support/text.hpp"
#include "python_plugins.hpp"
#include "report/record_text.hpp"

namespace srank::python {
namespace {

using Texts = std::vector<std::string>;

OpenInput opened(py::handle input) {
  return {attribute<std::string>(input, "name"), input.attr("reader").cast<const Box<InputReader>&>().value};
}

std::optional<OpenInput> input_at(py::handle job, const char* name) {
  const py::object input = job.attr(name);
  return input.is_none() ? std::nullopt : std::optional(opened(input));
}

Hooks hooks_for(py::handle progress) {
  Call* call = Call::current();
  Hooks hooks{[call] { return call->is_due(); }};
  if (progress.is_none()) return hooks;
  hooks.progress = [call, progress](Index rank, double error) {
    const py::gil_scoped_acquire acquire;
    try {
      progress(rank, error);
    } catch (const py::error_already_set& raised) {
      call->end_with(raised);
    }
  };
  return hooks;
}

py::object run_python_job(py::handle task_word, py::handle python_job, py::handle progress) {
  // In the order of the enum.
  const auto task = static_cast<Task>(
      position_of_word(task_word, {"approx", "norm", "maximize", "verify", "verify_certificate"}));
  return with_notes(python_job, [&](JobSpec& spec) {
    spec.task = task;
    const Job job = make_job(spec);
    Hooks hooks = hooks_for(progress);
    hooks.improved = output_keeper(spec, job);
    const Outcome outcome = run_job(job, hooks);
    detail::Cutoff::poll();  // a run that was cut off from outside has no result, and writes no file
    Json record = record_of(job, outcome);
    save_outputs(spec, job, outcome, record);
    return record;
  });
}

py::object describe_plugins(py::handle job, py::handle name) {
  return with_notes(job, [name = from_python<std::optional<std::string>>(name)](const JobSpec& spec) {
    const Registry registry = find_plugins(spec.plugin_dirs);
    Json list = Json::array();
    for (const PluginEntry& entry : list_plugins(registry, name, spec.note)) list.push_back(to_json(entry));
    return list;
  });
}

}  // namespace

JobSpec spec_of(py::handle job, Texts& notes) {
  JobSpec spec{
      .inputs = {input_at(job, "tensor"), input_at(job, "start"), attribute<std::optional<Matrix>>(job, "truth")},
      .terms = input_at(job, "terms"),
      .output = attribute<std::optional<std::string>>(job, "output"),
      .certificate = attribute<std::optional<std::string>>(job, "certificate"),
      .plugin_dirs = attribute<Texts>(job, "plugin_dirs"),
      .note = [&notes](const std::string& text) { notes.push_back(text); }};
  for (const py::handle setting : job.attr("settings")) {
    const py::object value = setting.attr("value");
    const std::string text =
        py::isinstance<py::list>(value) ? join_list(from_python<Texts>(value)) : from_python<std::string>(value);
    spec.set(attribute<std::string>(setting, "path"), {text, attribute<std::string>(setting, "place")});
  }
  for (const auto& [path, input] : py::dict(job.attr("arrays")))
    spec.inputs.arrays.emplace(from_python<std::string>(path), opened(input));
  for (const auto& [name, plugin] : py::dict(job.attr("plugins"))) {
    const auto kind = static_cast<Kind>(attribute<int>(plugin, "_kind"));
    spec.plugins.push_back(library_of(kind, from_python<std::string>(name), plugin));
  }
  return spec;
}

void define_jobs(py::module_& module) {
  module.def("run_job", &run_python_job);
  module.def("read", [](py::handle job) { return with_notes(job, read_only); });
  module.def("generate", [](py::handle job) { return with_notes(job, generate_only); });
  module.def("plugins", &describe_plugins);
  define(module, "suggestion",
         [](const std::string& word, const Texts& known) { return suggestion(word, known); });
  define(module, "write_tensor", [](const NamedTensor& named, const std::string& path) {
    write_tensor(named, path);
    return true;
  });
  define(module, "write_record", [](const std::string& record, const std::string& path) {
    require_writable(path);
    write_record(parse_stored_json(record), path);
    return true;
  });
  define(module, "record_text", [](const std::string& record) { return record_text(parse_stored_json(record)); });
}

}  // namespace srank::python
