#include "binding.hpp"
#include "python_plugins.hpp"

namespace srank::python {
namespace {

template <class Result, class... Parameters>
auto while_lent(Result (*function)(Setup&, Parameters...)) {
  return [function](const LentSetup& lent, AnyObject<Parameters>... objects) {
    return lent.term->use(
        [&] { return function(*lent.setup, from_python<std::remove_cvref_t<Parameters>>(objects)...); });
  };
}

template <auto Member>
auto plugin_by_name(Setup& setup, const std::string& key, const std::string& fallback, const std::string& help) {
  return Box<decltype((setup.*Member)(key, fallback, help))>{(setup.*Member)(key, fallback, help)};
}

}  // namespace

void define_setup(py::module_& module) {
  using namespace py::literals;
  using Text = const std::string&;
  py::class_<Metric>(module, "Metric", "A number that a plugin reports of one run.")
      .def("set", &Metric::set, "value"_a, "Reports the number.")
      .def("add", &Metric::add, "amount"_a = 1.0, "Counts up, from 0.");
  py::class_<LentSetup>(module, "NativeSetup")
      .def("real", while_lent(+[](Setup& setup, Text key, double fallback, double min, double max, Text help) {
             return setup.real(key, fallback, {min, max}, help);
           }))
      .def("integer",
           while_lent(+[](Setup& setup, Text key, std::int64_t fallback, double min, double max, Text help) {
             return setup.integer(key, fallback, {min, max}, help);
           }))
      .def("flag", while_lent(+[](Setup& setup, Text key, bool fallback, Text help) {
             return setup.flag(key, fallback, help);
           }))
      .def("text", while_lent(+[](Setup& setup, Text key, Text fallback, Text help) {
             return to_python(setup.text(key, fallback, help));
           }))
      .def("choice", while_lent(+[](Setup& setup, Text key, const std::vector<std::string>& choices, Text help) {
             require_that(!choices.empty(), "there must be a choice");
             return setup.choice(key, choices, help);
           }))
      .def("array", while_lent(+[](Setup& setup, Text key, Text help) -> py::object {
             const auto array = setup.array(key, help);
             return array ? to_python(array->numbers()).attr("reshape")(to_python(array->shape())) : py::none();
           }))
      .def("norm", while_lent(&plugin_by_name<&Setup::norm>))
      .def("sampler", while_lent(&plugin_by_name<&Setup::sampler>))
      .def("decomposer", while_lent(&plugin_by_name<&Setup::decomposer>))
      .def("generator", while_lent(&plugin_by_name<&Setup::generator>))
      .def("metric", while_lent(+[](Setup& setup, Text name, Text help) { return setup.metric(name, help); }))
      .def("fix", while_lent(+[](Setup& setup, Text key, Text value) { setup.fix(key, value); }))
      .def("refuse", while_lent(+[](Setup& setup, Text key, Text reason) { setup.refuse(key, reason); }));
}

}  // namespace srank::python
