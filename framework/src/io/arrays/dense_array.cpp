#include "io/arrays/dense_array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "kernel/support/join.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

template <class Stored>
DenseArray decode_as(std::string_view bytes, bool swapped, double tolerance = 0) {
  DenseArray array{{}, Vector(bytes.size() / sizeof(Stored)), tolerance};
  expect_full_use(array.numbers.data(), array.numbers.size() * sizeof(double));
  std::array<char, sizeof(Stored)> raw{};
  for (Index i = 0; i < array.numbers.size(); ++i) {
    std::memcpy(raw.data(), bytes.data() + i * sizeof(Stored), sizeof(Stored));
    if (swapped) std::reverse(raw.begin(), raw.end());
    Stored value{};
    std::memcpy(static_cast<void*>(&value), raw.data(), sizeof(Stored));
    array.numbers[i] = static_cast<double>(value);
    if constexpr (std::is_same_v<Stored, long double>) {
      array.has_underflow = array.has_underflow || (std::abs(value) < least_normal && value != array.numbers[i]);
    }
  }
  return array;
}

template <class Signed>
DenseArray decode_integers(std::string_view bytes, NumberType type) {
  return type.kind == 'i' ? decode_as<Signed>(bytes, type.swapped)
                          : decode_as<std::make_unsigned_t<Signed>>(bytes, type.swapped);
}

std::string advice_on_shape(const std::vector<Index>& shape) {
  if (shape.size() != 2) return advice_on_paired_axes(shape);
  std::string advice;
  if (comoment_order(shape) > 0) advice = "; for a co-moment matrix give --format comoment";
  if (is_vector_shape(shape)) advice = "; for packed entries give --format packed --order D";
  return advice + "; for a table of samples give --moment D or --cumulant D";
}

}  // namespace

std::string advice_on_paired_axes(const std::vector<Index>& shape) {
  const std::size_t d = shape.size() / 2;
  if (d < 2 || shape.size() % 2 == 1) return "";
  const auto pairs_are = [&](std::size_t step, std::size_t gap) {
    for (std::size_t k = 0; k < d; ++k) {
      if (shape[k * step] != shape[0] || shape[k * step + gap] != shape.back()) return false;
    }
    return true;
  };
  std::vector<std::size_t> axes;
  for (std::size_t k = 0; k < d; ++k) axes.insert(axes.end(), {k, d + k});
  const bool is_grouped = pairs_are(1, d);
  if (!is_grouped && !pairs_are(2, 1)) return "";
  return fmt::format(
      "; if its axes are {} atoms and {} directions, as in force constants, give NumPy's array{}.reshape({})",
      shape[0], shape.back(), is_grouped ? fmt::format(".transpose({})", join(axes, ", ")) : "",
      join(std::vector(d, shape[0] * shape.back()), ", "));
}

double tolerance_of_float(std::size_t bytes) {
  constexpr double half_tolerance = 2e-3;
  if (bytes == 0) return 0;
  if (bytes == 2) return half_tolerance;
  return bytes == 4 ? DenseArray::float_tolerance : DenseArray::double_tolerance;
}

std::optional<DenseArray> decode_numbers(std::string_view bytes, NumberType type) {
  if (type.kind == 'f') {
    const double tolerance = tolerance_of_float(type.bytes);
    if (type.bytes == 8) return decode_as<double>(bytes, type.swapped, tolerance);
    if (type.bytes == 4) return decode_as<float>(bytes, type.swapped, tolerance);
    if (type.bytes == 2) return decode_as<Eigen::half>(bytes, type.swapped, tolerance);
    if (type.bytes == sizeof(long double)) return decode_as<long double>(bytes, type.swapped, tolerance);
  } else if (type.kind == 'b' && type.bytes == 1) {
    DenseArray array = decode_integers<std::int8_t>(bytes, type);
    array.is_boolean = true;
    return array;
  } else if (type.kind == 'i' || type.kind == 'u' || type.kind == 'b') {
    if (type.bytes == 8) return decode_integers<std::int64_t>(bytes, type);
    if (type.bytes == 4) return decode_integers<std::int32_t>(bytes, type);
    if (type.bytes == 2) return decode_integers<std::int16_t>(bytes, type);
    if (type.bytes == 1) return decode_integers<std::int8_t>(bytes, type);
  }
  return std::nullopt;
}

std::string shape_text(const std::vector<Index>& shape) { return join(shape, "×"); }

Index checked_size(const std::vector<Index>& shape, const Source& source) {
  double size = 1;
  for (const Index side : shape) {
    if (side < 0 || side > 1'000'000'000'000) source.refuse(fmt::format("an array has a side of {}", side));
    size = std::min(size * static_cast<double>(side), 1e200);
  }
  require_memory(16 * size, fmt::format("{}: an array of shape {}", source.name, shape_text(shape)));
  return static_cast<Index>(size);
}

void require_cube(const std::vector<Index>& shape, const Source& source) {
  if (shape.empty()) source.refuse("holds a single number, not a tensor");
  if (shape.size() > max_packed_order)
    source.refuse(fmt::format("the order {} is above the limit of {}", shape.size(), max_packed_order));
  if (std::count(shape.begin(), shape.end(), shape[0]) != std::ssize(shape)) {
    source.refuse(fmt::format("the shape is {}, but a symmetric tensor has equal sides{}", shape_text(shape),
                              advice_on_shape(shape)));
  }
  if (shape[0] < 1 || shape[0] > max_variables) {
    source.refuse(fmt::format("the shape is {}, but a side must be 1 to {}", shape_text(shape), max_variables));
  }
}

int comoment_order(const std::vector<Index>& shape) {
  if (shape.size() != 2) return 0;
  const Index n = std::min(shape[0], shape[1]);
  Index rest = std::max(shape[0], shape[1]);
  int d = 1;
  for (; n > 1 && rest % n == 0; rest /= n) ++d;
  return rest == 1 && d > 2 ? d : 0;
}

bool is_vector_shape(const std::vector<Index>& shape) {
  return shape.size() == 1 || (shape.size() == 2 && (shape[0] == 1 || shape[1] == 1));
}

void take_column_as_vector(DenseArray& array, const Source& source) {
  if (array.shape.size() == 2 && array.shape[1] == 1 && array.shape[0] > 1 && !source.options.wants_table())
    array.shape.pop_back();
}

void from_column_major(DenseArray& array) {
  const auto order = static_cast<int>(array.shape.size());
  if (array.numbers.size() == 0) return;
  std::vector<Index> strides(order, 1);
  for (int i = 1; i < order; ++i) strides[i] = strides[i - 1] * array.shape[i - 1];
  std::vector<Index> indices(order);
  Vector reordered(array.numbers.size());
  Index position = 0;
  for (double& number : reordered) {
    number = array.numbers[position];
    for (int i = order - 1; i >= 0; --i) {
      position += strides[i];
      if (++indices[i] < array.shape[i]) break;
      position -= strides[i] * array.shape[i];
      indices[i] = 0;
    }
  }
  array.numbers.swap(reordered);
}

}  // namespace srank
