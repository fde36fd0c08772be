// Which variables a polynomial has, and in which order.
#pragma once

#include "io/expression.hpp"

namespace srank {

/// By --variables, else as the text declares, else in natural order. Where the order is not given, throws
/// InputError for a name that could be a product of others, as xy could.
std::vector<std::string> order_variables(const ParsedPolynomial& parsed, const Lexer& lexer, const Source& source);

}  // namespace srank
