// Values to Python and back, as copies. All of it needs the interpreter's lock.
#pragma once

#include "call.hpp"
#include "fields.hpp"
#include "io/json.hpp"

namespace srank::python {

/// What a Python object holds of C++'s.
template <class Value>
struct Box {
  Value value;
};

using SharedCertificate = std::shared_ptr<const Certificate>;

/// Throws InputError unless the object is of the package's class with this name.
void require_class(py::handle object, const char* name);

/// For a C++ cast that failed.
[[noreturn]] void refuse_type(py::handle object, const char* wanted);

/// The position of the word that the object is. Throws InputError.
std::size_t position_of_word(py::handle object, const std::vector<std::string>& words);

/// The tensor with its names.
const NamedTensor& named_tensor_of(py::handle object);

template <class Value>
struct Converter {
  static py::object to_python(const Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      return py::str(words_of(value).at(static_cast<std::size_t>(value)));
    } else {
      return py::cast(value);
    }
  }

  static Value from_python(py::handle object) {
    if constexpr (std::is_enum_v<Value>) {
      return static_cast<Value>(position_of_word(object, words_of(Value{})));
    } else {
      py::detail::make_caster<Value> caster;
      if (caster.load(object, true)) return py::detail::cast_op<Value>(caster);
      refuse_type(object, std::is_integral_v<Value> ? "a whole number" : "a number");
    }
  }
};

template <class Value>
py::object to_python(const Value& value) {
  return Converter<Value>::to_python(value);
}

/// Throws InputError if the object does not fit.
template <class Value>
Value from_python(py::handle object) {
  return Converter<Value>::from_python(object);
}

/// The same for an attribute, which an error names.
template <class Value>
Value attribute(py::handle object, const char* name) {
  try {
    return from_python<Value>(object.attr(name));
  } catch (const InputError& error) {
    throw InputError(std::string(name) + ": " + error.what());
  }
}

#define SRANK_DECLARE_CONVERTER(Value)             \
  template <>                                      \
  struct Converter<Value> {                        \
    using Own = Value;                             \
    static py::object to_python(const Own& value); \
    static Own from_python(py::handle object);     \
  }

SRANK_DECLARE_CONVERTER(std::string);
SRANK_DECLARE_CONVERTER(Vector);
SRANK_DECLARE_CONVERTER(Matrix);
SRANK_DECLARE_CONVERTER(NamedTensor);
SRANK_DECLARE_CONVERTER(Tensor);
SRANK_DECLARE_CONVERTER(Generated);
SRANK_DECLARE_CONVERTER(SharedCertificate);

template <>
struct Converter<Json> {
  /// As json.loads would give it from its text, in which a number that is not finite is null.
  static py::object to_python(const Json& value);
};

template <class Value>
struct Converter<std::optional<Value>> {
  static py::object to_python(const std::optional<Value>& value) {
    return value ? python::to_python(*value) : py::none();
  }

  static std::optional<Value> from_python(py::handle object) {
    return object.is_none() ? std::nullopt : std::optional(python::from_python<Value>(object));
  }
};

template <class Value>
struct Converter<std::vector<Value>> {
  static py::object to_python(const std::vector<Value>& values) {
    py::list list;
    for (const Value& value : values) list.append(python::to_python(value));
    return list;
  }

  static std::vector<Value> from_python(py::handle object) {
    if (py::isinstance<py::str>(object)) refuse_type(object, "a list");
    std::vector<Value> values;
    for (const py::handle item : object) values.push_back(python::from_python<Value>(item));
    return values;
  }
};

template <class First, class Second>
struct Converter<std::pair<First, Second>> {
  static py::object to_python(const std::pair<First, Second>& pair) {
    return py::make_tuple(python::to_python(pair.first), python::to_python(pair.second));
  }
};

/// Throws InputError unless there is a weight for each vector.
void require_matching(const Decomposition& terms);

template <Dataclass Struct>
struct Converter<Struct> {
  static py::object to_python(const Struct& value) {
    const py::dict fields;
    const auto add = [&](const auto& field) { fields[field.name] = python::to_python(value.*field.member); };
    std::apply([&](const auto&... field) { (add(field), ...); }, Fields<Struct>::all);
    return from_package(Fields<Struct>::name)(**fields);
  }

  static Struct from_python(py::handle object) {
    require_class(object, Fields<Struct>::name);
    py::object converted;
    if constexpr (std::is_same_v<Struct, Measurement>)
      object = converted = from_package("with_tensor_gradient")(object);
    Struct value;
    const auto read = [&]<class Member>(const Field<Struct, Member>& field) {
      value.*field.member = attribute<Member>(object, field.name);
    };
    std::apply([&](const auto&... field) { (read(field), ...); }, Fields<Struct>::all);
    if constexpr (std::is_same_v<Struct, Decomposition>) require_matching(value);
    return value;
  }
};

}  // namespace srank::python
