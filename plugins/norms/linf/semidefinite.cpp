// The problem for CSDP: minimise t over Q >= 0 with t |x|^2k - m' Q m = g. Then G = t I - Q.
// Q is its first block, and t its second. Its files count everything from 1.
#include "semidefinite.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "solver_process.hpp"

namespace srank::plugins {
namespace {

/// One constraint per monomial, scaled so that they are orthonormal. An entry is "constraint block row column
/// value".
std::string sdpa_problem(const toolkit::GramForms& forms, const Tensor& g, double scale) {
  const Index size = forms.scales().size();
  const Vector roots = forms.multiplicities().cwiseSqrt();
  const Vector right_sides = -roots.cwiseProduct(g.entries()) / scale;
  const Vector radial = roots.cwiseProduct(Tensor::from_radial(g.n(), g.d(), 1).entries());
  std::string text = fmt::format("{}\n2\n{} -1\n{}\n0 2 1 1 -1\n", roots.size(), size,
                                 fmt::join(right_sides.data(), right_sides.data() + right_sides.size(), " "));
  for (Index row = 0; row < size; ++row) {
    for (Index column = row; column < size; ++column) {
      const int monomial = forms.positions()(row, column);
      const double value = forms.scales()[row] * forms.scales()[column] / roots[monomial];
      text += fmt::format("{} 1 {} {} {}\n", monomial + 1, row + 1, column + 1, value);
    }
  }
  for (Index monomial = 0; monomial < radial.size(); ++monomial) {
    if (radial[monomial] != 0) text += fmt::format("{} 2 1 1 {}\n", monomial + 1, -radial[monomial]);
  }
  return text;
}

/// After a line for the dual vector, an entry is "matrix block row column value". Nothing if one is not a number.
std::optional<Matrix> gram_in_solution(const std::string& solution, Index size) {
  constexpr int primal = 2;
  std::istringstream lines(solution.substr(solution.find('\n') + 1));
  lines.imbue(std::locale::classic());
  Matrix gram = Matrix::Zero(size, size);
  double bound = 0;
  int matrix = 0;
  int block = 0;
  Index row = 0;
  Index column = 0;
  for (double value = 0; lines >> matrix >> block >> row >> column >> value;) {
    if (std::min(row, column) < 1 || std::max(row, column) > size) return std::nullopt;
    if (matrix == primal && block == 1) gram(row - 1, column - 1) = gram(column - 1, row - 1) = -value;
    if (matrix == primal && block == 2) bound = value;
  }
  gram.diagonal().array() += bound;
  return lines.eof() && gram.allFinite() ? std::optional(gram) : std::nullopt;
}

}  // namespace

std::optional<Matrix> lowest_gram_matrix(const toolkit::GramForms& forms, const Tensor& g) {
  if (!has_semidefinite_solver) return std::nullopt;
  const Index size = forms.scales().size();
  const double scale = g.hs_norm();
  if (scale == 0) return Matrix::Zero(size, size);
  const auto solution = run_csdp(sdpa_problem(forms, g, scale));
  auto gram = solution ? gram_in_solution(*solution, size) : std::nullopt;
  if (gram) *gram *= scale;
  return gram;
}

}  // namespace srank::plugins
