// A tensor as a formula for a paper.
#pragma once

#include "io/input.hpp"

namespace srank {

/// A paragraph that needs no package, and breaks over lines and pages. With exact terms it is an identity between
/// their sum and what that multiplies out to, unless that is long.
std::string latex_formula(const NamedTensor& named);

/// Whether the text is such a paragraph.
bool is_latex_formula(std::string_view text);
/// Its left side and its last one, for the reader of polynomials. All else is blanked, so places stay as they are.
std::string polynomial_in_formula(std::string_view text, const Source& source);

}  // namespace srank
