#include <unicode/normalizer2.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>

#include <span>

#include "io/icu/bridge.hpp"

namespace srank::icu_module {
namespace {

/// ICU gives this much or less to a form of Unicode that the bytes only fail to rule out.
constexpr int unfounded_confidence = 25;

// Its guesses among code pages go by the language, and so are wrong on a table of numbers or a formula.
std::string unicode_form(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), static_cast<int>(bytes.size()), &status);
  int count = 0;
  const UCharsetMatch** matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (const UCharsetMatch* match : std::span(matches, count)) {
    const std::string_view name = ucsdet_getName(match, &status);
    if (name.starts_with("UTF-") && ucsdet_getConfidence(match, &status) > unfounded_confidence)
      return std::string(name);
  }
  return "";
}

bool has_byte_order_mark(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  return ucnv_detectUnicodeSignature(bytes.data(), static_cast<int>(bytes.size()), nullptr, &status) != nullptr;
}

std::string normalized(std::string_view text, bool folds) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink<std::string> sink(&result);
  const icu::Normalizer2* form =
      folds ? icu::Normalizer2::getNFKCCasefoldInstance(status) : icu::Normalizer2::getNFCInstance(status);
  form->normalizeUTF8(0, {text.data(), static_cast<int>(text.size())}, sink, nullptr, status);
  return result;
}

}  // namespace
}  // namespace srank::icu_module

extern "C" __attribute__((visibility("default"))) const srank::icu_module::Bridge srank_icu{
    srank::icu_module::unicode_form, srank::icu_module::has_byte_order_mark, srank::icu_module::normalized};
