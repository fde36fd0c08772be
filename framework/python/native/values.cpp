// Arrays pass through the buffer protocol and not through NumPy's C interface, so one build serves NumPy 1 and 2.
#include "values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernel/support/text.hpp"

namespace srank::python {
namespace {

py::object array_of(const double* numbers, Index size, const py::tuple& shape) {
  py::object array = from_package("empty_array")(shape);
  std::copy_n(numbers, size, static_cast<double*>(py::buffer(array).request(true).ptr));
  return array;
}

/// Doubles, with the first index running fastest.
py::buffer_info numbers_in(py::handle object, int dimensions) {
  return py::buffer(from_package("column_major")(object, dimensions)).request();
}

}  // namespace

void require_class(py::handle object, const char* name) {
  if (!py::isinstance(object, from_package(name))) refuse_type(object, (std::string("srank's ") + name).c_str());
}

void refuse_type(py::handle object, const char* wanted) {
  throw InputError(fmt::format("expected {}, not {}", wanted, Py_TYPE(object.ptr())->tp_name));
}

std::size_t position_of_word(py::handle object, const std::vector<std::string>& words) {
  const auto word = from_python<std::string>(object);
  const auto found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) throw InputError("unknown word " + in_quotes(word) + suggestion(word, words));
  return found - words.begin();
}

void require_matching(const Decomposition& terms) {
  if (terms.vectors.cols() == terms.rank()) return;
  throw InputError(fmt::format("there are {} weights but {} vectors; each vector is a column", terms.rank(),
                               terms.vectors.cols()));
}

const NamedTensor& named_tensor_of(py::handle object) {
  require_class(object, "Tensor");
  return object.attr("_native").cast<const Box<NamedTensor>&>().value;
}

// A message may quote bytes of a file.
py::object Converter<std::string>::to_python(const std::string& value) {
  return py::bytes(value).attr("decode")("utf-8", "replace");
}

// A file's name need not be UTF-8 either.
std::string Converter<std::string>::from_python(py::handle object) {
  if (!py::isinstance<py::str>(object)) refuse_type(object, "a text");
  PyObject* bytes = PyUnicode_AsEncodedString(object.ptr(), "utf-8", "surrogateescape");
  if (bytes == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::bytes>(bytes);
}

py::object Converter<Vector>::to_python(const Vector& value) {
  return array_of(value.data(), value.size(), py::make_tuple(value.size()));
}

Vector Converter<Vector>::from_python(py::handle object) {
  const py::buffer_info array = numbers_in(object, 1);
  return Vector::Map(static_cast<const double*>(array.ptr), array.shape.at(0));
}

py::object Converter<Matrix>::to_python(const Matrix& value) {
  return array_of(value.data(), value.size(), py::make_tuple(value.rows(), value.cols()));
}

Matrix Converter<Matrix>::from_python(py::handle object) {
  const py::buffer_info array = numbers_in(object, 2);
  return Matrix::Map(static_cast<const double*>(array.ptr), array.shape.at(0), array.shape.at(1));
}

py::object Converter<NamedTensor>::to_python(const NamedTensor& value) {
  return from_package("Tensor").attr("_of")(Box<NamedTensor>{value});
}

NamedTensor Converter<NamedTensor>::from_python(py::handle object) { return named_tensor_of(object); }

py::object Converter<Tensor>::to_python(const Tensor& value) { return python::to_python(NamedTensor{value}); }

Tensor Converter<Tensor>::from_python(py::handle object) { return named_tensor_of(object).tensor; }

py::object Converter<Generated>::to_python(const Generated& value) {
  return from_package("Generated")(python::to_python(value.tensor), python::to_python(value.truth));
}

Generated Converter<Generated>::from_python(py::handle object) {
  require_class(object, "Generated");
  return {attribute<Tensor>(object, "tensor"), attribute<std::optional<Decomposition>>(object, "truth")};
}

py::object Converter<Json>::to_python(const Json& value) {
  if (value.is_object()) {
    py::dict fields;
    for (const auto& item : value.items()) fields[python::to_python(item.key())] = to_python(item.value());
    return fields;
  }
  if (value.is_array()) {
    py::list items;
    for (const Json& item : value) items.append(to_python(item));
    return items;
  }
  if (value.is_string()) return python::to_python(value.get<std::string>());
  if (value.is_boolean()) return py::bool_(value.get<bool>());
  if (value.is_number_integer()) return py::int_(value.get<std::int64_t>());
  return value.is_number() && std::isfinite(value.get<double>()) ? py::object(py::float_(value.get<double>()))
                                                                 : py::none();
}

py::object Converter<SharedCertificate>::to_python(const SharedCertificate& value) {
  return value ? py::cast(Box<SharedCertificate>{value}) : py::none();
}

SharedCertificate Converter<SharedCertificate>::from_python(py::handle object) {
  if (object.is_none()) return nullptr;
  if (!py::isinstance<Box<SharedCertificate>>(object)) refuse_type(object, "a certificate that srank made");
  return object.cast<const Box<SharedCertificate>&>().value;
}

}  // namespace srank::python
