// The readers of Python's inputs.
#include <bit>

#include "api/files/inputs.hpp"
#include "binding.hpp"
#include "io/cells.hpp"
#include "io/files.hpp"
#include "io/polynomials/polynomial_lexer.hpp"
#include "io/read.hpp"
#include "jobs.hpp"

namespace srank::python {
namespace {

using Reader = Box<InputReader>;

/// An array from SciPy's readers spells out its byte order.
bool is_native_double(const std::string& format) {
  return format == "d" || format == (std::endian::native == std::endian::little ? "<d" : ">d");
}

using Names = std::vector<std::string>;

Reader array_reader(const py::buffer& array, std::size_t bytes_per_float, py::handle entry_names) {
  return {[kept = view_of(array, bytes_per_float), names = from_python<Names>(entry_names)](Source& source) {
    return read_array(kept.second, names, source);
  }};
}

/// The reader looks at NumPy's own memory. The argument is a Table of the package.
Reader frame_reader(py::handle table) {
  const auto frame = std::make_shared<Frame>(Frame{.rows = attribute<std::size_t>(table, "rows"),
                                                   .names = attribute<Names>(table, "names"),
                                                   .labels = attribute<Names>(table, "labels"),
                                                   .index_names = attribute<Names>(table, "index_names")});
  std::vector<std::shared_ptr<const py::buffer_info>> kept;
  for (const py::handle given : table.attr("columns")) {
    FrameColumn& column = frame->columns.emplace_back();
    column.texts = attribute<Names>(given, "texts");
    if (column.texts.size() == frame->rows) continue;
    const py::buffer_info& numbers = *kept.emplace_back(keep(given.attr("numbers").cast<py::buffer>().request()));
    require_that(
        is_native_double(numbers.format) && numbers.ndim == 1 && std::cmp_equal(numbers.size, frame->rows),
        "expected a double for each row");
    const auto bytes_per_float = attribute<std::size_t>(given, "bytes_per_float");
    column = {static_cast<const double*>(numbers.ptr), numbers.strides[0] / Index{sizeof(double)},
              bytes_per_float == 0};
    frame->tolerance = std::max(frame->tolerance, tolerance_of_float(bytes_per_float));
  }
  return {[frame, kept](Source& source) { return read_frame(*frame, source); }};
}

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

Reader factors_reader(py::handle own_weights, py::handle own_factors, std::size_t bytes_per_float) {
  return {[weights = from_python<Vector>(own_weights), factors = from_python<std::vector<Matrix>>(own_factors),
           tolerance = tolerance_of_float(bytes_per_float)](Source& source) {
    return read_factors(weights, factors, tolerance, source);
  }};
}

}  // namespace

std::pair<std::shared_ptr<py::buffer_info>, ArrayView> view_of(const py::buffer& array,
                                                               std::size_t bytes_per_float) {
  const auto numbers = keep(array.request());
  require_that(is_native_double(numbers->format) && PyBuffer_IsContiguous(numbers->view(), 'C') != 0,
               "expected doubles in C's order");
  return {numbers,
          {{numbers->shape.begin(), numbers->shape.end()},
           {static_cast<const double*>(numbers->ptr), numbers->size},
           tolerance_of_float(bytes_per_float)}};
}

void define_inputs(py::module_& module) {
  define_box<InputReader>(module, "Reader");
  module.def("array_reader", &array_reader);
  define(module, "symmetric_part",
         [](int n, int d, const Vector& array) { return Tensor::from_array(n, d, array, infinity); });
  module.def("frame_reader", &frame_reader);
  module.def("factors_reader", &factors_reader);
  module.def("terms_reader", &terms_reader);
  module.def("symbolic_reader", &symbolic_reader);
  define(module, "natural_order", [](Names names) { return naturally_sorted(std::move(names)); });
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
