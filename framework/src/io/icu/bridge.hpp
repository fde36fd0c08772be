// ICU is large, and ASCII needs none of it. So all that touches it is in a module of its own, which exports one
// object of this type as `srank_icu`.
#pragma once

#include <string>
#include <string_view>

namespace srank::icu_module {

struct Bridge {
  /// The form of Unicode that the bytes are in, such as "UTF-16LE". Empty if they show none.
  std::string (*unicode_form)(std::string_view bytes);
  bool (*has_byte_order_mark)(std::string_view bytes);
  /// UTF-8 in the normal form NFC, or if it `folds`, NFKC_Casefold.
  std::string (*normalized)(std::string_view text, bool folds);
};

}  // namespace srank::icu_module
