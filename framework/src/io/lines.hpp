// Walking through decoded text.
#pragma once

#include <cctype>
#include <string_view>

namespace srank {

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

inline bool is_ascii_letter(unsigned char byte) { return std::isalpha(byte) != 0; }

/// Every character beyond ASCII counts as a letter.
inline bool is_letter_byte(unsigned char byte) { return is_ascii_letter(byte) || byte >= 0x80; }

/// Without spaces, tabs and no-break spaces at its ends.
std::string_view trimmed(std::string_view text);

/// Removes the first line from the text and returns it, without its end.
std::string_view take_line(std::string_view& text);

std::size_t count_lines(std::string_view text);

}  // namespace srank
