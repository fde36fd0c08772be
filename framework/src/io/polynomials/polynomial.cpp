#include "io/polynomials/polynomial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/polynomials/exact_reading.hpp"
#include "io/polynomials/expansion.hpp"
#include "io/polynomials/exponent_letters.hpp"
#include "io/polynomials/sphere_padding.hpp"
#include "io/polynomials/variables.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/machine.hpp"
#include "kernel/tensor/exact_form.hpp"
#include "kernel/tensor/powers.hpp"
#include "kernel/tensor/sparse.hpp"

namespace srank {
namespace {

using Type = Expression::Type;

/// Sorts the summands of a polynomial into powers of linear forms, which stay as they are, and the rest.
class Builder {
 public:
  Builder(const ParsedPolynomial& parsed, std::vector<std::string> variables, const Lexer& lexer, Source& source)
      : variables_(std::move(variables)),
        lexer_(lexer),
        source_(source),
        positions_(positions_among(variables_, parsed.names)) {
    rest_.from = parsed.root.from;
  }

  NamedTensor build(Expression root) {
    const double top = degree_bound(root);
    if (top > max_order)
      lexer_.refuse(root.from, fmt::format("the degree {:.3g} is above the limit of {}", top, max_order));
    d_ = static_cast<int>(top);
    // Only powers of the highest degree that is written stay unexpanded, so that lower ones can still cancel.
    sort_summands(std::move(root), {1});
    Terms terms = rest_.operands.empty() ? Terms{} : expand(rest_, positions_, lexer_);
    int highest = -1;
    for (const Term& term : terms) {
      if (!term.may_be_zero()) highest = std::max(highest, static_cast<int>(term.variables.size()));
    }
    if (weights_.empty() && radial_.value == 0 && highest >= 0) d_ = highest;
    if (d_ == 0) source_.refuse("the polynomial is a constant; a tensor needs degree 1 or more");
    settle_doubtful(terms, d_);
    if (source_.options.on_sphere) pad_on_sphere(terms);
    return assemble(terms);
  }

 private:
  int n() const { return static_cast<int>(variables_.size()); }

  void sort_summands(Expression expression, Rounded factor) {
    expression.factor = expression.factor * factor;
    if (expression.type != Type::sum) {
      if (!keep_as_power(expression)) rest_.operands.push_back(std::move(expression));
      return;
    }
    for (Expression& operand : expression.operands) sort_summands(std::move(operand), expression.factor);
  }

  bool keep_as_power(const Expression& power) {
    if (power.type != Type::power) return false;
    const Expression& base = power.operands[0];
    const double degree = degree_bound(base);
    // x^4 is a monomial like any other, and (2x)^4 is a term of a sum of powers.
    const bool is_bare = base.type == Type::variable && !lexer_.is_bracket(base.from);
    if (degree * power.index != d_ || degree < 1 || degree > 2 || (is_bare && d_ <= max_packed_order))
      return false;
    Terms terms = expand(base, positions_, lexer_);
    settle_doubtful(terms, static_cast<int>(degree));
    if (degree == 2) return keep_as_radial(terms, power);
    const auto is_constant = [](const Term& term) { return term.variables.empty(); };
    if (std::any_of(terms.begin(), terms.end(), is_constant) && !source_.options.homogenize) return false;
    for (const Term& term : terms) {
      forms_.push_back({is_constant(term) ? n() : term.variables[0], std::ssize(weights_), term.coefficient});
    }
    weights_.push_back(power.factor);
    return true;
  }

  bool keep_as_radial(const Terms& terms, const Expression& power) {
    const auto is_square = [&](const Term& term) {
      return term.variables.size() == 2 && term.variables[0] == term.variables[1] &&
             term.coefficient.value == terms[0].coefficient.value;
    };
    if (source_.options.homogenize || std::ssize(terms) != n() ||
        !std::all_of(terms.begin(), terms.end(), is_square))
      return false;
    Rounded common = terms[0].coefficient;
    for (const Term& term : terms) common.error = std::max(common.error, term.coefficient.error);
    radial_ = radial_ + power.factor * raised(common, {static_cast<double>(power.index)});
    return true;
  }

  std::string term_text(const Term& term) const {
    std::vector<std::string_view> names;
    for (const int variable : term.variables) names.emplace_back(variables_[variable]);
    return fmt::format("{}{}{:.200}", term.coefficient.value, names.empty() ? "" : "*", join(names, "*"));
  }

  /// Reads each coefficient that may be zero as zero. Only one of the right degree can keep its error.
  void settle_doubtful(Terms& terms, int degree) {
    double largest = 0;
    for (const Term& term : terms) largest = std::max(largest, std::abs(term.coefficient.value));
    for (Term& term : terms) {
      if (!term.may_be_zero()) continue;
      const auto [value, error] = term.coefficient;
      const bool is_kept = std::ssize(term.variables) == degree;
      const bool underflows = error < least_normal;
      if (!has_noted_ && (value != 0 || underflows || (!is_kept && error > exact_width * largest))) {
        source_.note(fmt::format(
            "the term {} {}, and is read as 0", term_text(term),
            underflows ? "underflows" : fmt::format("cancels to within its rounding error of {:.2g}", error)));
        has_noted_ = true;
      }
      term.coefficient = {0, is_kept ? term.coefficient.size() : 0};
    }
    std::erase_if(terms, [](const Term& term) { return term.coefficient.is_zero(); });
  }

  /// The sum of the powers, with the errors of their weights and forms and `other_error` besides.
  Tensor powers(double other_error) const {
    Matrix vectors = Matrix::Zero(n(), std::ssize(weights_));
    Vector shifts = Vector::Zero(vectors.cols());
    for (const auto& [variable, term, coefficient] : forms_) {
      vectors(variable, term) = coefficient.value;
      shifts[term] = std::hypot(shifts[term], coefficient.error);
    }
    Vector weights(vectors.cols());
    double error = other_error;
    for (Index i = 0; i < weights.size(); ++i) {
      weights[i] = weights_[i].value;
      if (weights_[i].error == 0 && shifts[i] == 0) continue;
      const long double length = vectors.col(i).stableNorm() + shifts[i];
      const long double slope =
          weights_[i].error * length + weights_[i].size() * static_cast<long double>(shifts[i]) * d_;
      error += static_cast<double>(slope * std::pow(length, d_ - 1)) + least_double;
    }
    return powers_tensor(d_, std::move(weights), std::move(vectors), error);
  }

  std::string lower_degree_text(const Term& term) const {
    return fmt::format("the term {} has degree {} among terms of degree {}", term_text(term),
                       term.variables.size(), d_);
  }

  void require_even_gaps(const Terms& terms) const {
    for (const Term& term : terms) {
      if ((d_ - std::ssize(term.variables)) % 2 == 0) continue;
      source_.refuse(
          lower_degree_text(term) +
          "; the degrees differ by an odd number, so no tensor has this polynomial's values on the sphere");
    }
  }

  void pad_on_sphere(Terms& terms) {
    require_even_gaps(terms);
    // A constant becomes a multiple of |x|^d, which needs no expansion.
    const auto is_constant = [](const Term& term) { return term.variables.empty(); };
    for (const Term& term : terms) radial_ = is_constant(term) ? radial_ + term.coefficient : radial_;
    std::erase_if(terms, is_constant);
    terms = padded_on_sphere(terms, n(), d_, lexer_, rest_.from);
    settle_doubtful(terms, d_);
  }

  [[noreturn]] void refuse_lower_degree(const Term& lower, const Terms& terms) const {
    if (source_.is_maximized) require_even_gaps(terms);
    source_.refuse(
        lower_degree_text(lower) +
        (source_.is_maximized
             ? "; --on-sphere pads such terms with powers of |x|^2, which keeps the values on the sphere"
             : "; --homogenize pads such terms with a new variable"));
  }

  NamedTensor assemble(const Terms& terms) {
    const auto lower = std::find_if(terms.begin(), terms.end(),
                                    [&](const Term& term) { return std::ssize(term.variables) < d_; });
    if (lower != terms.end() && !source_.options.homogenize) refuse_lower_degree(*lower, terms);
    const int padding = n();
    if (lower != terms.end() || std::any_of(forms_.begin(), forms_.end(),
                                            [&](const FormEntry& entry) { return entry.variable == padding; })) {
      std::string name = "h";
      while (std::count(variables_.begin(), variables_.end(), name) > 0) name += "0";
      variables_.push_back(name);
      if (source_.is_maximized)
        source_.note(
            fmt::format("the new variable {} is on the sphere too, so the largest value is not that of the "
                        "polynomial as written",
                        name));
    }
    require_memory(
        16.0 * n() * static_cast<double>(weights_.size()) + 16.0 * d_ * static_cast<double>(terms.size()),
        "the polynomial");
    Eigen::MatrixXi indices = Eigen::MatrixXi::Constant(d_, std::ssize(terms), padding);
    std::vector<Rounded> entries(indices.cols());
    for (Index i = 0; i < indices.cols(); ++i) {
      std::copy(terms[i].variables.begin(), terms[i].variables.end(), &indices(0, i));
      entries[i] = terms[i].coefficient / rounded_multiplicity({&indices(0, i), static_cast<std::size_t>(d_)});
    }
    const Tensor list = sparse_tensor(n(), std::move(indices), entries);
    // Monomials that have all cancelled leave a plain sum of powers.
    const bool is_only_error =
        !weights_.empty() && std::all_of(terms.begin(), terms.end(), std::mem_fn(&Term::may_be_zero));
    const Tensor sum = is_only_error ? powers(list.magnitude()) : powers(0) + list;
    return {sum + Tensor({n(), d_, {}, radial_}), variables_};
  }

  struct FormEntry {
    int variable;
    Index term;
    Rounded coefficient;
  };

  std::vector<std::string> variables_;
  const Lexer& lexer_;
  Source& source_;
  std::vector<int> positions_;
  int d_ = 0;
  std::vector<Rounded> weights_;
  std::vector<FormEntry> forms_;
  Rounded radial_;
  bool has_noted_ = false;
  Expression rest_{Type::sum};
};

}  // namespace

NamedTensor parse_polynomial(std::string_view text, Source& source) {
  require_memory(60 * static_cast<double>(text.size()), "the polynomial's text");
  Lexer lexer(text, source);
  const std::vector<std::string> arguments = skip_left_side(lexer);
  const std::vector<std::string> listed = source.options.variables.empty() ? arguments : listed_variables(source);
  Dialect dialect{.variables = {listed.begin(), listed.end()}, .is_short_form = source.is_told("singular")};
  if (listed.empty() && !dialect.is_short_form) dialect.variable_letters = variable_letters(text, lexer, source);
  lexer.set_dialect(dialect);
  ParsedPolynomial parsed = parse_expression(lexer);
  if (parsed.declared.empty()) parsed.declared = arguments;
  const std::vector<std::string> variables = order_variables(parsed, lexer, source);
  NamedTensor named = Builder(parsed, variables, lexer, source).build(std::move(parsed.root));
  SettledPolynomial settled{std::string(text),
                            std::move(dialect),
                            named.variables,
                            named.tensor.d(),
                            named.variables.size() > variables.size(),
                            source.options.on_sphere};
  named.tensor = with_exact_source(named.tensor, [settled = std::move(settled)] { return read_exactly(settled); });
  return named;
}

}  // namespace srank
