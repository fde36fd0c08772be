#include "binding.hpp"
#include "python_plugins.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace srank::python;
  module.doc() = "The C++ half of srank's package. It is not public.";
  module.attr("version") = SRANK_VERSION;
  translate_exceptions();
  define_tensor(module);
  define_random(module);
  define_interfaces(module);
  define_setup(module);
  define_toolkit(module);
  define_inputs(module);
  define_jobs(module);
  define_stacks(module);
  define_sweeps(module);
  define_program(module);
  srank::load_python_plugins_with(load_python_plugin);
  pybind11::module_::import("atexit").attr("register")(pybind11::cpp_function(&Call::end_all_others));
}
