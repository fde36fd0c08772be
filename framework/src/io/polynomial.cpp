#include "io/polynomial.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "io/expansion.hpp"
#include "io/variables.hpp"
#include "tensor/machine.hpp"
#include "tensor/sparse.hpp"

namespace srank {
namespace {

using Type = Expression::Type;

/// Sorts the summands of a polynomial into powers of linear forms, which stay as they are, and the rest.
class Builder {
 public:
  Builder(const ParsedPolynomial& parsed, std::vector<std::string> variables, const Lexer& lexer, Source& source)
      : variables_(std::move(variables)), lexer_(lexer), source_(source) {
    std::map<std::string_view, int> position;
    for (const std::string& name : variables_) position.emplace(name, position.size());
    for (const auto& [name, offset] : parsed.names) positions_.push_back(position.at(name));
    rest_.from = parsed.root.from;
  }

  NamedTensor build(Expression root) {
    const double top = degree_bound(root);
    if (top > max_order)
      lexer_.refuse(root.from, fmt::format("the degree {:.3g} is above the limit of {}", top, max_order));
    d_ = static_cast<int>(top);
    // Only powers of the highest degree that is written stay unexpanded, so that lower ones can still cancel.
    sort_summands(std::move(root), 1);
    Terms terms = rest_.operands.empty() ? Terms{} : expand(rest_, positions_, lexer_);
    if (weights_.empty() && radial_ == 0 && !terms.empty()) {
      d_ = 0;
      for (const Term& term : terms) d_ = std::max(d_, static_cast<int>(term.variables.size()));
    }
    if (d_ == 0) source_.refuse("the polynomial is a constant; a tensor needs degree 1 or more");
    return assemble(terms);
  }

 private:
  int n() const { return static_cast<int>(variables_.size()); }

  void sort_summands(Expression expression, double factor) {
    expression.factor *= factor;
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
    const Terms terms = expand(base, positions_, lexer_);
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
             term.coefficient == terms[0].coefficient;
    };
    if (source_.options.homogenize || std::ssize(terms) != n() ||
        !std::all_of(terms.begin(), terms.end(), is_square))
      return false;
    radial_ += power.factor * std::pow(terms[0].coefficient, power.index);
    return true;
  }

  std::string term_text(const Term& term) const {
    std::vector<std::string_view> names;
    for (const int variable : term.variables) names.emplace_back(variables_[variable]);
    return fmt::format("{}{}{:.200}", term.coefficient, names.empty() ? "" : "*",
                       fmt::format("{}", fmt::join(names, "*")));
  }

  NamedTensor assemble(const Terms& terms) {
    const auto lower = std::find_if(terms.begin(), terms.end(),
                                    [&](const Term& term) { return std::ssize(term.variables) < d_; });
    if (lower != terms.end() && !source_.options.homogenize) {
      source_.refuse(fmt::format(
          "the term {} has degree {} among terms of degree {}; --homogenize pads such terms with a new variable",
          term_text(*lower), lower->variables.size(), d_));
    }
    const int padding = n();
    if (lower != terms.end() || std::any_of(forms_.begin(), forms_.end(),
                                            [&](const FormEntry& entry) { return entry.variable == padding; })) {
      std::string name = "h";
      while (std::count(variables_.begin(), variables_.end(), name) > 0) name += "0";
      variables_.push_back(name);
    }
    require_memory(
        16.0 * n() * static_cast<double>(weights_.size()) + 16.0 * d_ * static_cast<double>(terms.size()),
        "the polynomial");
    Matrix vectors = Matrix::Zero(n(), std::ssize(weights_));
    for (const auto& [variable, term, coefficient] : forms_) vectors(variable, term) = coefficient;
    Eigen::MatrixXi indices = Eigen::MatrixXi::Constant(d_, std::ssize(terms), padding);
    Vector entries(indices.cols());
    for (Index i = 0; i < entries.size(); ++i) {
      std::copy(terms[i].variables.begin(), terms[i].variables.end(), &indices(0, i));
      entries[i] = terms[i].coefficient / Monomials::multiplicity({&indices(0, i), static_cast<std::size_t>(d_)});
    }
    return {
        Tensor::from_powers(d_, Vector::Map(weights_.data(), std::ssize(weights_)), std::move(vectors), radial_) +
            Tensor::from_sparse(n(), std::move(indices), std::move(entries)),
        variables_};
  }

  struct FormEntry {
    int variable;
    Index term;
    double coefficient;
  };

  std::vector<std::string> variables_;
  const Lexer& lexer_;
  Source& source_;
  std::vector<int> positions_;
  int d_ = 0;
  std::vector<double> weights_;
  std::vector<FormEntry> forms_;
  double radial_ = 0;
  Expression rest_{Type::sum};
};

}  // namespace

NamedTensor parse_polynomial(std::string_view text, Source& source) {
  require_memory(60 * static_cast<double>(text.size()), "the polynomial's text");
  Lexer lexer(text, source);
  ParsedPolynomial parsed = parse_expression(lexer);
  Builder builder(parsed, order_variables(parsed, lexer, source), lexer, source);
  return builder.build(std::move(parsed.root));
}

}  // namespace srank
