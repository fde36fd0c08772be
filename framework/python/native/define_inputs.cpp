// The readers of Python's inputs.
#include <bit>

#include "api/files/inputs.hpp"
#include "binding.hpp"
#include "io/cells.hpp"
#include "io/files.hpp"
#include "io/polynomials/polynomial_lexer.hpp"
#include "io/read.hpp"

namespace srank::python {
namespace {

using Reader = Box<InputReader>;

/// An array from SciPy's readers spells out its byte order.
bool is_native_double(const std::string& format) {
  return format == "d" || format == (std::endian::native == std::endian::little ? "<d" : ">d");
}

/// The reader looks at NumPy's own memory.
Reader array_reader(const py::buffer& array, std::size_t bytes_per_float, py::handle names,
                    py::handle is_numeric) {
  const auto numbers = keep(array.request());
  require_that(is_native_double(numbers->format) && PyBuffer_IsContiguous(numbers->view(), 'C') != 0,
               "expected doubles in C's order");
  const ArrayView view{{numbers->shape.begin(), numbers->shape.end()},
                       {static_cast<const double*>(numbers->ptr), numbers->size},
                       tolerance_of_float(bytes_per_float)};
  std::vector<Column> columns;
  const auto numeric = from_python<std::vector<bool>>(is_numeric);
  for (std::string& name : from_python<std::vector<std::string>>(names)) {
    columns.push_back(
        {.position = columns.size(), .name = std::move(name), .is_numeric = numeric.at(columns.size())});
  }
  return {[numbers, view, columns](Source& source) {
    if (!columns.empty() && source.options.wants_table()) {
      source.is_told("matrix");
      return read_samples(Matrix::Map(view.numbers.data(), view.shape.at(1), view.shape.at(0)), source, columns);
    }
    if (!std::all_of(columns.begin(), columns.end(), std::mem_fn(&Column::is_numeric)))
      source.refuse("is no array of real numbers; for a table of samples give --moment D or --cumulant D");
    NamedTensor named = read_array(view, source);
    if (source.is_parameter) named.variables = ChosenColumns{columns}.variables();
    return named;
  }};
}

using Names = std::vector<std::string>;

/// The user's order, or else that of the tensor which this one goes with, or else its own.
Names order_of_symbols(const Names& own, const Source& source) {
  if (!source.options.variables.empty()) return split_list(source.options.variables);
  const Names& expected = source.expected_variables;
  const auto is_expected = [&](const std::string& name) {
    return std::count(expected.begin(), expected.end(), name) > 0;
  };
  return !expected.empty() && std::all_of(own.begin(), own.end(), is_expected) ? expected : own;
}

/// A polynomial whose text spells the names otherwise.
Reader symbolic_reader(const std::string& text, py::handle own_names, py::handle own_spellings) {
  return {[text, names = from_python<Names>(own_names),
           spellings = from_python<Names>(own_spellings)](Source& source) {
    const Names order = order_of_symbols(names, source);
    for (const std::string& name : names) {
      if (std::count(order.begin(), order.end(), name) != 1)
        source.refuse("--variables must list " + name + " once");
    }
    Names listed;
    for (const std::string& name : order) {
      const std::size_t own = std::find(names.begin(), names.end(), name) - names.begin();
      listed.push_back(own < names.size() ? spellings.at(own) : "unused" + std::to_string(listed.size()));
    }
    source.options.variables = join_list(listed);
    source.expected_variables.clear();
    NamedTensor named = read_tensor(text, source);
    std::copy_n(order.begin(), std::min(order.size(), named.variables.size()), named.variables.begin());
    return named;
  }};
}

Reader terms_reader(py::handle decomposition) {
  return {[terms = from_python<Decomposition>(decomposition)](Source& source) {
    if (source.expected_order == 0)
      source.refuse("they do not tell their order; give Tensor.from_powers(d, weights, vectors)");
    return read_again({Tensor::from_powers(source.expected_order, terms.weights, terms.vectors)}, source);
  }};
}

}  // namespace

void define_inputs(py::module_& module) {
  define_box<InputReader>(module, "Reader");
  module.def("array_reader", &array_reader);
  define(module, "symmetric_part",
         [](int n, int d, const Vector& array) { return Tensor::from_array(n, d, array, infinity); });
  module.def("terms_reader", &terms_reader);
  module.def("symbolic_reader", &symbolic_reader);
  define(module, "natural_order", [](std::vector<std::string> names) {
    sort_naturally(names);
    return names;
  });
  module.def("bytes_reader", [](const std::string& bytes) {
    return Reader{[bytes](Source& source) { return read_tensor(bytes, source); }};
  });
  module.def("file_reader", [](const std::string& path) {
    return Reader{[path](Source& source) { return read_tensor(read_file(path), source); }};
  });
  module.def("tensor_reader", [](const Box<NamedTensor>& box) {
    return Reader{[named = box.value](Source& source) { return read_again(named, source); }};
  });
}

}  // namespace srank::python
