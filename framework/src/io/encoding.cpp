#include "io/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "io/icu/bridge.hpp"
#include "kernel/support/shared_library.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

/// What Windows writes in western Europe and America.
constexpr const char* usual_code_page = "WINDOWS-1252";
/// ICU tells UTF-16 and UTF-32 by a text's start, and UTF-8 by the bytes above 127. It is slow on a whole file.
constexpr std::size_t shown_start = 32;
constexpr std::size_t shown_beyond_ascii = std::size_t{1} << 18U;

const icu_module::Bridge& icu() {
  static const void* const bridge = load_symbol(own_file("icu.so"), "srank_icu");
  return *static_cast<const icu_module::Bridge*>(bridge);
}

/// Nothing if the bytes are not text in that encoding.
std::optional<std::string> to_utf8(std::string_view bytes, const std::string& encoding, const Source& source) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(handle) == -1) source.refuse("unknown encoding " + in_quotes(encoding));
  const std::unique_ptr<void, int (*)(iconv_t)> converter(handle, iconv_close);
  std::string text;
  std::array<char, 16384> block{};
  char* in = const_cast<char*>(bytes.data());
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    char* out = block.data();
    std::size_t out_left = block.size();
    if (iconv(handle, &in, &in_left, &out, &out_left) == std::size_t(-1) && errno != E2BIG) return std::nullopt;
    text.append(block.data(), out);
  }
  return text;
}

/// How many bytes at the start are below 128. If that is not all, it is cut to a multiple of eight.
std::size_t ascii_length(std::string_view bytes) {
  std::size_t length = 0;
  for (std::uint64_t word = 0; length + sizeof word <= bytes.size(); length += sizeof word) {
    std::memcpy(&word, bytes.data() + length, sizeof word);
    if ((word & 0x8080808080808080) != 0) return length;
  }
  const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
  return std::all_of(bytes.begin() + length, bytes.end(), is_ascii) ? bytes.size() : length;
}

/// ICU's best match among the forms of Unicode, or else the usual code page. Empty for plain ASCII.
std::string detected_encoding(std::string_view bytes) {
  const std::size_t ascii = ascii_length(bytes);
  if (ascii == bytes.size() && bytes.find('\0') == std::string_view::npos) return "";
  std::string sample(bytes.substr(0, std::min(ascii, shown_start)));
  const std::string form = icu().unicode_form(sample.append(bytes.substr(ascii, shown_beyond_ascii)));
  return form.empty() ? usual_code_page : form;
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

}  // namespace

std::string composed(std::string_view name) {
  return ascii_length(name) == name.size() ? std::string(name) : icu().normalized(name, false);
}

std::string folded(const std::string& name) {
  return ascii_length(name) == name.size() ? lower_case(name) : icu().normalized(name, true);
}

std::string decode_text(std::string bytes, Source& source, const std::string& remedy) {
  const bool is_told =
      source.options.encoding != "auto" && !icu().has_byte_order_mark(bytes.substr(0, shown_start));
  const std::string encoding = is_told ? source.options.encoding : detected_encoding(bytes);
  const bool is_assumed = !is_told && encoding == usual_code_page;
  if (!is_told && (is_assumed || encoding == "UTF-8") && bytes.find('\0') != std::string::npos)
    source.refuse("not text, nor a binary format that srank reads");
  if (is_assumed) source.note("not UTF-8, so read as Windows-1252; " + remedy);
  if (!encoding.empty()) {
    auto text = to_utf8(bytes, encoding, source);
    if (!text)
      source.refuse(fmt::format("not valid {}{} text; {}", is_assumed ? "UTF-8 or " : "", encoding, remedy));
    bytes = std::move(*text);
  }
  while (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // the end-of-file mark of DOS
  unify_line_ends(bytes);
  return bytes;
}

}  // namespace srank
