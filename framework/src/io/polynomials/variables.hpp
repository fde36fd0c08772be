// Which variables a polynomial has, and in which order.
#pragma once

#include "io/polynomials/expression.hpp"

namespace srank {

/// Those of --variables. A comma within brackets is part of a name.
std::vector<std::string> listed_variables(const Source& source);

/// "--variables x,y", for advice.
std::string variables_option(const Names& names);

/// By --variables, else as the text declares, else in natural order. Where the order is not given, throws
/// InputError for a name that could be a product of others, as xy could.
std::vector<std::string> order_variables(const ParsedPolynomial& parsed, const Lexer& lexer, const Source& source);

/// Where each name of a parsed polynomial stands among the variables.
std::vector<int> positions_among(const std::vector<std::string>& variables,
                                 const std::vector<std::pair<std::string, std::size_t>>& names);

}  // namespace srank
