// The one place where bytes become text.
#pragma once

#include <string>
#include <string_view>

#include "io/input.hpp"

namespace srank {

/// UTF-8 without a byte-order mark, with \n for every line end. ICU tells the forms of Unicode apart. Other text
/// is taken as Windows-1252, with a note, unless the source's options name its encoding.
/// `remedy` tells the user what to do if that is wrong.
std::string decode_text(std::string bytes, Source& source, const std::string& remedy);

/// The one spelling of a name whose accents may be characters of their own (Unicode's NFC).
std::string composed(std::string_view name);
/// What is left of a name without the case and the width of its letters.
std::string folded(const std::string& name);

}  // namespace srank
