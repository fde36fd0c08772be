// What a word in a polynomial can be, other than one variable.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace srank {

using Names = std::set<std::string, std::less<>>;

inline constexpr std::size_t max_name_size = 100;

/// Whether it is a word of the syntax, such as sqrt or pi.
bool is_reserved_name(std::string_view name);

/// Whether it is one of Maxima's and Scilab's constants, such as %pi, which start as a comment does.
bool is_percent_constant(std::string_view word);

/// Whether LaTeX has this command, less its backslash, for a Greek letter.
bool is_greek_letter(std::string_view command);

/// Whether it is a program's word for a number that is undefined or infinite.
bool is_non_finite_name(std::string_view name);

/// The ways to write the name as two or more of the others in a row. It stops at two ways.
std::vector<std::vector<std::string>> splits_of(std::string_view name, const Names& names);

}  // namespace srank
