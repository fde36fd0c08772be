#include "io/certificate_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <srank/monomials.hpp>

#include "io/arrays/npz.hpp"
#include "kernel/checks/check.hpp"
#include "kernel/checks/koszul_map.hpp"
#include "kernel/support/text.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

using namespace proof;

/// A floor has exactly one of these.
constexpr std::array witness_arrays{"floor_matrices",
                                    "floor_directions",
                                    "floor_point",
                                    "floor_by_eigenvalues",
                                    "floor_gradient_points",
                                    "floor_plane",
                                    "floor_by_trace_norm",
                                    "floor_dual",
                                    "floor_axes"};

/// The lowest format that has all of a certificate's arrays, so that as many readers as possible take it.
int format_of(const std::function<bool(const char*)>& has) {
  constexpr std::array of_format_2{
      "floor_factor", "floor_shift",         "floor_by_eigenvalues", "floor_gradient_points",
      "floor_plane",  "floor_by_trace_norm", "floor_dual",           "floor_axes"};
  return std::ranges::any_of(of_format_2, has) ? 2 : 1;
}

class CertificateWriter {
 public:
  void whole(const std::string& name, double value) { arrays_.push_back({name, scalar_array(value), true}); }
  void number(const std::string& name, double value) { arrays_.push_back({name, scalar_array(value)}); }
  void list(const std::string& name, const Vector& values) {
    arrays_.push_back({name, {{values.size()}, values}});
  }
  /// One row of the array for each column.
  void columns(const std::string& name, const Matrix& matrix) {
    arrays_.push_back({name, array_of(matrix.transpose())});
  }

  void matrices(const std::string& claim, const BlockMatrices& matrices) {
    const BlockFlattening& layout = *matrices.layout;
    labels(claim + "_rows", layout.labels().rows);
    labels(claim + "_columns", layout.labels().columns);
    Matrix stored(layout.stored_size(), matrices.entries.size());
    for (Index i = 0; i < stored.cols(); ++i) stored.col(i) = layout.to_stored(matrices.entries[i]);
    columns(claim + "_matrices", stored);
  }

  void witness(const ByFlattening& by) { matrices("floor", by.matrices); }
  void witness(const ByKoszul& by) {
    columns("floor_directions", by.directions);
    if (by.shift.size() > 0) columns("floor_shift", by.shift.transpose());
  }
  void witness(const ByEigenvalues& /*by*/) { whole("floor_by_eigenvalues", 1); }
  void witness(const BySlice& by) { list("floor_point", by.point); }
  void witness(const ByGradients& by) {
    columns("floor_gradient_points", by.points);
    list("floor_gradient_weights", by.weights);
  }
  void witness(const BySignChanges& by) {
    columns("floor_plane", by.plane);
    list("floor_angles", by.angles);
  }
  void witness(const ByTraceNorm& /*by*/) { whole("floor_by_trace_norm", 1); }
  void witness(const ByDual& by) {
    list("floor_dual", by.entries);
    matrices("floor_dual", by.matrices);
  }
  void witness(const ByPairing& by) {
    columns("floor_axes", by.axes);
    list("floor_axis_weights", by.weights);
    number("floor_power", by.power);
    number("floor_exponent", by.exponent);
  }

  bool has(const char* name) const {
    return std::ranges::any_of(arrays_, [&](const auto& array) { return array.name == name; });
  }
  const OutputArrays& arrays() const { return arrays_; }

 private:
  void labels(const std::string& name, const std::vector<int>& values) {
    list(name, Eigen::VectorXi::Map(values.data(), std::ssize(values)).cast<double>());
    arrays_.back().integers = true;
  }

  OutputArrays arrays_;
};

class CertificateReader {
 public:
  CertificateReader(std::string_view bytes, const Tensor& tensor, const Source& source)
      : arrays_(parse_npz(bytes, source)), tensor_(tensor), n_(tensor.n()), d_(tensor.d()), source_(source) {}

  Certificate read() const {
    if (!has("certificate_format")) source_.refuse("is no certificate: it has no array certificate_format");
    const double format = number("certificate_format");
    const int needed = format_of([&](const char* name) { return has(name); });
    if (format != needed) {
      source_.refuse(
          fmt::format("has the certificate format {}; this srank reads its arrays as format {}", format, needed));
    }
    if (number("n") != n_ || number("d") != d_) {
      throw OtherShape(fmt::format("it is about a tensor with n = {}, d = {}", number("n"), number("d")));
    }
    Certificate certificate;
    if (has("bound")) certificate.bound = bound();
    if (has("floor")) certificate.floor = floor();
    if (!certificate.bound && !certificate.floor) source_.refuse("states neither a bound nor a floor");
    return certificate;
  }

 private:
  /// Stands for any length of a side.
  static constexpr Index any = -1;

  bool has(const std::string& name) const { return arrays_.contains(name); }

  [[noreturn]] void refuse(const std::string& name, const std::string& fault) const {
    source_.refuse(fmt::format("the array {} {}", in_quotes(name), fault));
  }

  DenseArray array(const std::string& name, const std::vector<Index>& shape) const {
    DenseArray found = array_named(name, arrays_, source_);
    const auto fits = [](Index wanted, Index side) { return wanted == any || wanted == side; };
    if (!std::ranges::equal(shape, found.shape, fits)) refuse(name, "has the wrong shape for this tensor");
    if (!found.numbers.allFinite()) refuse(name, "holds NaN or infinity");
    return found;
  }

  double number(const std::string& name) const { return array(name, {}).numbers[0]; }

  Matrix columns(const std::string& name, Index count, Index length) const {
    const DenseArray found = array(name, {count, length});
    return found.numbers.reshaped(found.shape[1], found.shape[0]);
  }

  int whole(const std::string& name, double value, int least) const {
    if (value != std::floor(value) || value < least || value > max_variables)
      refuse(name, fmt::format("holds {}; it must be a whole number from {} to {}", value, least, max_variables));
    return static_cast<int>(value);
  }

  std::vector<int> labels(const std::string& name, int n, int degree) const {
    std::vector<int> values;
    for (const double value : array(name, {std::lround(Monomials::count(n, degree))}).numbers)
      values.push_back(whole(name, value, 0));
    return values;
  }

  BlockMatrices matrices(const std::string& claim, int n, int d, Index count) const {
    const std::string name = claim + "_matrices";
    if (!can_list(n, d)) refuse(name, "stands for a tensor that is too large to check");
    BlockLabels blocks{labels(claim + "_rows", n, d / 2), labels(claim + "_columns", n, d - d / 2)};
    if (d % 2 == 0 && blocks.rows != blocks.columns)
      refuse(claim + "_columns", "must equal the rows at an even order");
    if (step_cost(blocks) == infinity) refuse(name, "has blocks that are too large to check");
    BlockMatrices result{std::make_shared<const BlockFlattening>(n, d, std::move(blocks)), {}};
    const Matrix stored = columns(name, count, result.layout->stored_size());
    if (stored.cols() < 1 || stored.cols() > 2) refuse(name, "must hold one matrix or two");
    for (const auto& matrix : stored.colwise()) {
      result.entries.push_back(result.layout->from_stored(matrix));
      // A matrix that is not symmetric is another tensor's, as far as the check can tell.
      if (!result.layout->to_stored(result.entries.back()).isApprox(matrix, max_misfit))
        result.entries.back().setConstant(NAN);
    }
    return result;
  }

  BoundProof bound() const {
    const int level = whole("bound_level", number("bound_level"), 0);
    const int lift = d_ % 2;
    BoundProof proof{number("bound"), level, matrices("bound", n_ + lift, d_ + lift + 2 * level, 2 - lift),
                     number("bound_sign")};
    proof.terms.weights = array("bound_weights", {any}).numbers;
    proof.terms.vectors = columns("bound_vectors", proof.terms.rank(), n_);
    proof.radial = number("bound_radial");
    if (std::abs(proof.sign) != 1) refuse("bound_sign", "must be 1 or -1");
    if (lift == 1 && proof.radial != 0) refuse("bound_radial", "must be 0 at an odd order");
    return proof;
  }

  ByKoszul koszul(int n) const {
    const Matrix directions = columns("floor_directions", any, n);
    const bool is_odd = d_ % 2 == 1 && d_ > 1 && directions.cols() % 2 == 1;
    const double rows = koszul_rows(n, d_, static_cast<int>(directions.cols() / 2));
    if (!is_odd || directions.cols() > n || !can_list(n, d_) || rows > max_koszul_rows)
      refuse("floor_directions", "must hold a small odd number of directions, at an odd order");
    if (!has("floor_shift")) return {directions};
    return {directions, columns("floor_shift", std::lround(rows), std::lround(rows)).transpose()};
  }

  /// Which array marks the floor's witness.
  std::string witness_name() const {
    std::vector<std::string> names;
    std::ranges::copy_if(witness_arrays, std::back_inserter(names), [&](const char* name) { return has(name); });
    if (names.size() > 1)
      source_.refuse(fmt::format("has more than one witness of a floor: {} and {}", names[0], names[1]));
    return names.empty() ? "floor_matrices" : names[0];
  }

  /// For a tensor in n variables.
  FloorWitness witness(int n) const {
    const std::string name = witness_name();
    const auto require = [&](bool can_check) {
      if (!can_check) refuse(name, "cannot be checked on a tensor of this shape");
    };
    if (name == "floor_matrices") return ByFlattening{matrices("floor", n, d_, any)};
    if (name == "floor_directions") return koszul(n);
    if (name == "floor_plane") return BySignChanges{columns(name, 2, n), array("floor_angles", {any}).numbers};
    if (name == "floor_by_eigenvalues") {
      require(d_ == 2 && n <= max_eigenvalue_rows);
      return ByEigenvalues{};
    }

    if (has("floor_factor")) refuse(name, "does not go with floor_factor");
    if (name == "floor_by_trace_norm") return ByTraceNorm{};
    if (name == "floor_point") {
      require(can_slice(tensor_));
      return BySlice{array(name, {n}).numbers};
    }
    if (name == "floor_gradient_points") {
      const Vector weights = array("floor_gradient_weights", {any}).numbers;
      return ByGradients{columns(name, weights.size(), n), weights};
    }
    if (name == "floor_axes") {
      require(d_ <= Monomials::max_order);
      const Vector weights = array("floor_axis_weights", {any}).numbers;
      return ByPairing{columns(name, weights.size(), n), weights, number("floor_power"), number("floor_exponent")};
    }
    require(d_ >= 2 && can_list(n, d_));
    const int lift = d_ % 2;
    return ByDual{array(name, {std::lround(Monomials::count(n, d_))}).numbers,
                  matrices(name, n + lift, d_ + lift, 2 - lift)};
  }

  Matrix factor() const {
    constexpr double most_digits = 100;  // so that no substitution overflows or underflows
    Matrix found = columns("floor_factor", any, n_);
    if (found.cols() < 1 || found.cols() > n_ || !(d_ * std::abs(std::log10(found.norm())) <= most_digits))
      refuse("floor_factor", "must have from 1 to n rows, of a moderate size");
    return found;
  }

  FloorProof floor() const {
    const Matrix own = has("floor_factor") ? factor() : Matrix();
    const int n = own.cols() > 0 ? static_cast<int>(own.cols()) : n_;
    return {whole("floor", number("floor"), 1), number("floor_distance"), witness(n), own};
  }

  NamedArrays arrays_;
  const Tensor& tensor_;
  int n_;
  int d_;
  const Source& source_;
};

}  // namespace

void write_certificate_file(const Certificate& certificate, const Tensor& tensor,
                            const std::filesystem::path& path) {
  CertificateWriter writer;
  writer.whole("n", tensor.n());
  writer.whole("d", tensor.d());
  if (const auto& bound = certificate.bound) {
    writer.number("bound", bound->bound);
    writer.whole("bound_level", bound->level);
    writer.whole("bound_sign", bound->sign);
    writer.list("bound_weights", bound->terms.weights);
    writer.columns("bound_vectors", bound->terms.vectors.reshaped(tensor.n(), bound->terms.rank()));
    writer.number("bound_radial", bound->radial);
    writer.matrices("bound", bound->matrices);
  }
  if (const auto& floor = certificate.floor) {
    writer.whole("floor", static_cast<double>(floor->rank));
    writer.number("floor_distance", floor->distance);
    if (floor->factor.cols() > 0) writer.columns("floor_factor", floor->factor);
    std::visit([&](const auto& witness) { writer.witness(witness); }, floor->witness);
  }
  writer.whole("certificate_format", format_of([&](const char* name) { return writer.has(name); }));
  write_npz(writer.arrays(), path);
}

Certificate read_certificate(std::string_view bytes, const Tensor& tensor, const Source& source) {
  if (!bytes.starts_with(zip_magic)) source.refuse("is no certificate: those are .npz files");
  return CertificateReader(bytes, tensor, source).read();
}

}  // namespace srank
