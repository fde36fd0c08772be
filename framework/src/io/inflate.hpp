#pragma once

#include "io/input.hpp"

namespace srank {

inline constexpr std::string_view gzip_magic = "\x1f\x8b";

/// The content of zlib or gzip data, or its first `limit` bytes. Throws InputError if it is damaged or too large.
std::string inflated(std::string_view bytes, const Source& source, std::size_t limit = std::string::npos);

/// The same for deflate data without a header, as in a zip archive.
std::string inflated_raw(std::string_view bytes, std::size_t limit, const Source& source);

std::uint64_t crc32_of(std::string_view bytes);

}  // namespace srank
