#include "api/plugin_names.hpp"

#include "kernel/support/text.hpp"

namespace srank {
namespace {

std::optional<Shorthand> lr_shorthand(Kind kind, const std::string& name) {
  if (kind != Kind::norm || !name.starts_with('l') || name == "linf" || !parse_real(name.substr(1)))
    return std::nullopt;
  return Shorthand{"lr", "r", name.substr(1)};
}

/// The built-in norm that a spelling such as L_2 or Frobenius stands for; empty if there is none.
std::string usual_norm_name(Kind kind, const std::string& spelling) {
  if (kind != Kind::norm) return "";
  std::string name = lower_case(spelling);
  if (name.ends_with("norm")) name.resize(name.rfind("norm"));
  std::erase_if(name, [](char sign) { return std::string_view("_-^{}\\ ").find(sign) != std::string_view::npos; });
  if (name.starts_with("fro") || name == "hilbertschmidt") return "hs";
  if (name.starts_with('l')) name.erase(0, 1);
  if (name.starts_with("inf") || name == "∞" || name == "sup" || name == "max" || name == "spectral")
    return "linf";
  return parse_real(name) >= 1 ? "l" + name : "";
}

/// Releases have left these names free, so a user's plugin may have one.
bool is_later_name(Kind kind, const std::string& name) {
  if (kind == Kind::algorithm) return name == "orbits" || name == "keep-trying";
  return kind == Kind::norm && (name == "entries" || name == "points" || name == "normal");
}

}  // namespace

Registry find_plugins(const std::vector<std::string>& folders) {
  return Registry(folders, {lr_shorthand, usual_norm_name, is_later_name});
}

}  // namespace srank
