// The one place where bytes become text.
#pragma once

#include <string>
#include <string_view>

#include "io/input.hpp"

namespace srank {

/// UTF-8 without a byte-order mark, with \n for every line end. UTF-16 and UTF-32 are told by their mark,
/// UTF-16 also by its zero bytes. Other text that is not UTF-8 is taken as Windows-1252, with a note.
/// `remedy` tells the user what to do if that is wrong.
std::string decode_text(std::string bytes, Source& source, const std::string& remedy);

inline bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

/// Without spaces, tabs and no-break spaces at its ends.
std::string_view trimmed(std::string_view text);

/// Removes the first line from the text and returns it, without its end.
std::string_view take_line(std::string_view& text);

std::size_t count_lines(std::string_view text);

/// The number in up to eight bytes, the lowest first.
std::uint64_t little_endian(std::string_view bytes);

void replace_all(std::string& text, std::string_view from, std::string_view to);

/// The text as one word of a shell script, whatever it holds.
std::string shell_word(std::string text);

}  // namespace srank
