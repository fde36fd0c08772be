#include "io/polynomials/printed_polynomials.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/lines.hpp"
#include "io/polynomials/polynomial.hpp"

namespace srank {
namespace {

/// The short form has digits right after letters, no ^ or superscript, and * only after a coefficient.
bool may_be_short_form(std::string_view text) {
  bool has_exponent = false;
  bool is_in_name = false;
  for (const char letter : text) {
    if (letter == '^' || static_cast<unsigned char>(letter) >= 0x80 || (letter == '*' && is_in_name)) return false;
    has_exponent = has_exponent || (is_in_name && is_digit(letter));
    is_in_name = is_ascii_letter(letter) || (is_in_name && is_digit(letter));
  }
  return has_exponent;
}

/// The advice to read the text as Singular's short form; empty if it is none.
std::string short_form_advice(std::string_view text, const Source& source) {
  if (source.options.format != "auto" || !may_be_short_form(text)) return "";
  Source trial = source.trial(source.options);
  trial.options.format = "singular";
  // Only the degree is wanted, and this padding gives it without multiplying anything out.
  if (std::exchange(trial.options.on_sphere, false)) trial.options.homogenize = true;
  const auto named = unless_refused([&] { return parse_polynomial(text, trial); });
  if (!named || named->tensor.d() == 1) return "";
  return fmt::format("--format singular reads it as Singular's short form, where x3 is x^3, and gives d = {}",
                     named->tensor.d());
}

/// Whether one line is digits alone, with one above the gap after a name or a bracket.
bool is_raised_over(std::string_view upper, std::string_view lower) {
  if (upper.find_first_not_of("0123456789 ") != std::string_view::npos) return false;
  bool follows_base = false;
  for (std::size_t i = 1; i < upper.size() && i <= lower.size(); ++i) {
    const bool is_over_gap = upper[i] != ' ' && (i == lower.size() || lower[i] == ' ');
    follows_base = follows_base || (is_over_gap && (is_ascii_letter(lower[i - 1]) || lower[i - 1] == ')'));
  }
  return follows_base;
}

}  // namespace

NamedTensor parse_polynomial_or_advise(std::string_view text, Source& source) {
  const std::string advice = short_form_advice(text, source);
  if (advice.empty()) return parse_polynomial(text, source);
  auto named = unless_refused([&] { return parse_polynomial(text, source); });
  if (!named) source.refuse("this is no homogeneous polynomial as it stands; " + advice);
  source.note(fmt::format("read with d = {}, digits being part of a name; {}", named->tensor.d(), advice));
  return *named;
}

void refuse_raised_exponents(std::string_view text, const Source& source) {
  std::string_view upper = take_line(text);
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view lower = take_line(text);
    if (is_raised_over(upper, lower)) {
      source.refuse(
          number,
          "these are raised exponents, as Macaulay2 prints them on the screen; save what toString f gives");
    }
    upper = lower;
  }
}

}  // namespace srank
