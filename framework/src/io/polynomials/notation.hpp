// The pieces of a polynomial's text, in plain notation or in LaTeX.
#pragma once

#include <span>

#include "io/input.hpp"

namespace srank {

enum class Notation {
  doubles,  ///< every coefficient is written, even 1
  plain,
  latex,
};

/// Numbers come as text: a double in its shortest digits, a whole number or a fraction.
class PolynomialWriter {
 public:
  PolynomialWriter(Notation notation, std::vector<std::string> names)
      : notation_(notation), names_(std::move(names)) {}

  /// One line for each summand, every one but the first with its sign in front. None for zero.
  using Lines = std::vector<std::string>;

  /// As a sum of powers if it is stored as one.
  Lines lines_of(const Tensor& tensor) const;
  Lines lines_of(const ExactTerms& terms, int d) const;

  void add_monomial(Lines& lines, const std::string& coefficient, std::span<const int> tuple) const;
  /// A multiple of |x|^d.
  void add_radial(Lines& lines, const std::string& coefficient, int d) const;

 private:
  void add_summand(Lines& lines, std::string coefficient, const std::string& rest) const;
  void add_power(Lines& lines, const std::string& weight, const std::vector<std::string>& vector, int d) const;
  std::string raised(const std::string& base, std::ptrdiff_t exponent) const;
  const char* times() const { return notation_ == Notation::latex ? " " : "*"; }

  Notation notation_;
  std::vector<std::string> names_;
};

/// Throws InputError, at `place`, unless these are whole numbers or fractions, and as many as the tensor has.
void require_exact_terms(const ExactTerms& terms, const Tensor& tensor, const std::string& place);

}  // namespace srank
