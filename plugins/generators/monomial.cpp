#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <srank/plugin.hpp>
#include <sstream>

namespace srank::plugins {

/// One monomial, with the coefficient 1.
class Monomial final : public Generator {
 public:
  explicit Monomial(Setup& setup) {
    const std::string text = setup.text(
        "exponents", "even", "Those of the first variables, such as \"7,1\"; even spreads d over all n");
    if (text == "even") return;
    exponents_ = parse_exponents(text);
    if (exponents_.empty()) setup.refuse("exponents", "must be even, or whole numbers from 0 with commas between");
  }

  Generated generate(const GenerateRequest& request) const override {
    const std::vector<int> tuple = tuple_for(request.n, request.d);
    return {Tensor::from_sparse(request.n, Eigen::VectorXi::Map(tuple.data(), request.d),
                                Vector::Constant(1, entry_of(tuple)))};
  }

  void check(int n, int d, std::optional<double> /*epsilon*/) const override { entry_of(tuple_for(n, d)); }

 private:
  /// None if the text is anything else.
  static std::vector<int> parse_exponents(const std::string& text) {
    std::vector<int> exponents;
    std::istringstream list(text + ",");
    for (std::string item; std::getline(list, item, ',');) {
      std::istringstream number(item);
      int exponent = 0;
      if (!(number >> exponent) || exponent < 0 || !(number >> std::ws).eof()) return {};
      exponents.push_back(exponent);
    }
    return exponents;
  }

  /// Each variable as often as its exponent, in order.
  std::vector<int> tuple_for(int n, int d) const {
    std::vector<int> tuple;
    if (exponents_.empty()) {
      for (int i = 0; i < d; ++i) tuple.push_back(i % n);
      std::sort(tuple.begin(), tuple.end());
      return tuple;
    }
    const auto degree = std::accumulate(exponents_.begin(), exponents_.end(), std::int64_t{0});
    if (degree != d || std::ssize(exponents_) > n) {
      throw InputError(fmt::format("the exponents need d = {}, and n of at least {}", degree, exponents_.size()));
    }
    for (int i = 0; i < std::ssize(exponents_); ++i) tuple.insert(tuple.end(), exponents_[i], i);
    return tuple;
  }

  static double entry_of(const std::vector<int>& tuple) {
    const double entry = 1 / Monomials::multiplicity(tuple);
    if (!std::isnormal(entry)) throw InputError("the monomial's array entry is too small for a double");
    return entry;
  }

  std::vector<int> exponents_;
};

}  // namespace srank::plugins

SRANK_PLUGIN(srank::plugins::Monomial, "monomial", "One monomial, with the coefficient 1");
