#pragma once

#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "kernel/loader/library.hpp"

namespace srank {

/// A name that stands for a plugin with one parameter set.
struct Shorthand {
  std::string plugin;
  std::string key;
  std::string value;
};

/// What the caller knows of plugins' names. The first two are asked only about a name that no plugin has.
struct Aliases {
  std::optional<Shorthand> (*expand)(Kind kind, const std::string& name) = nullptr;
  /// The name that was likely meant, for the error; empty if there is none.
  std::string (*guess)(Kind kind, const std::string& name) = nullptr;
  /// Whether the built-in plugin of this name leaves it to a user's own, where another would clash.
  bool (*gives_way)(Kind kind, const std::string& name) = nullptr;
};

/// The plugins that can be named.
class SRANK_API Registry {
 public:
  /// Looks in the built-in folder, in SRANK_PLUGIN_PATH and in `folders`, and nowhere else.
  /// Throws InputError if one of `folders` is missing.
  explicit Registry(const std::vector<std::string>& folders = {}, Aliases aliases = {});

  /// One that has looked nowhere.
  static Registry empty() { return Registry(nullptr); }

  /// Makes this library the plugin of its name, whatever the folders hold.
  void prefer(const PluginLibrary& library);

  bool has(Kind kind, const std::string& name) const;
  /// What a name stands for, if it is a shorthand.
  std::optional<Shorthand> expand(Kind kind, const std::string& name) const;
  /// Throws InputError, at `place`, if the name is unknown or two different libraries claim it.
  const PluginLibrary& find(Kind kind, const std::string& name, const std::string& place) const;

  /// By kind, then name.
  const std::deque<PluginLibrary>& libraries() const { return libraries_; }
  /// What is wrong with the other libraries in the folders.
  const std::vector<std::string>& problems() const { return problems_; }

 private:
  explicit Registry(std::nullptr_t) {}
  static const Registry& built_in();
  void scan(const std::filesystem::path& folder);

  Aliases aliases_;
  std::deque<PluginLibrary> libraries_;
  std::vector<std::string> problems_;
  /// By name, why a Python file is no plugin. That is a problem only if it is asked for.
  std::map<std::string, std::string> scripts_;
};

}  // namespace srank
