#include "kernel/loader/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <sstream>

#include "kernel/loader/python_plugin.hpp"
#include "kernel/support/shared_library.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

namespace fs = std::filesystem;

std::pair<Kind, std::string_view> identity(const PluginLibrary& library) {
  return {library.kind(), library.name()};
}

/// Editors keep locks and copies under hidden names.
bool is_python_module(const fs::directory_entry& entry) {
  std::error_code error;
  return entry.path().extension() == ".py" && !entry.path().filename().string().starts_with('.') &&
         entry.is_regular_file(error);
}

std::string clash(const PluginLibrary& first, const PluginLibrary& second) {
  return fmt::format("two plugins have the name {}: {} and {}; rename or remove one", in_quotes(first.name()),
                     first.path().string(), second.path().string());
}

}  // namespace

// Reading and loading these takes longer than a small call of the library, so a process does it once.
const Registry& Registry::built_in() {
  static const Registry registry = [] {
    Registry own = empty();
    own.scan(own_file("plugins"));
    return own;
  }();
  return registry;
}

Registry::Registry(const std::vector<std::string>& folders, Aliases aliases) : Registry(built_in()) {
  aliases_ = aliases;
  const char* variable = std::getenv("SRANK_PLUGIN_PATH");
  std::istringstream list(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) scan(folder);  // unlike in PATH, an empty entry is not the current directory
  }
  for (const std::string& folder : folders) {
    if (std::error_code error; !fs::is_directory(folder, error)) refuse_at(folder, "no such plugin folder");
    scan(folder);
  }
  for (std::size_t i = built_in().libraries_.size(); aliases.gives_way != nullptr && i-- > 0;) {
    const PluginLibrary& own = libraries_[i];
    const auto has_its_name = [&](const auto& other) { return identity(other) == identity(own); };
    if (aliases.gives_way(own.kind(), own.name()) && std::ranges::count_if(libraries_, has_its_name) > 1)
      libraries_.erase(libraries_.begin() + static_cast<std::ptrdiff_t>(i));
  }
  std::stable_sort(libraries_.begin(), libraries_.end(),
                   [](const auto& a, const auto& b) { return identity(a) < identity(b); });
  const auto same_build = [](const auto& a, const auto& b) {
    return identity(a) == identity(b) && a.build() == b.build();
  };
  libraries_.erase(std::unique(libraries_.begin(), libraries_.end(), same_build), libraries_.end());
  for (std::size_t i = 1; i < libraries_.size(); ++i) {
    if (identity(libraries_[i - 1]) == identity(libraries_[i])) {
      problems_.push_back(clash(libraries_[i - 1], libraries_[i]));
    }
  }
}

void Registry::scan(const fs::path& folder) {
  std::error_code error;
  std::set<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".so" || is_python_module(entry)) files.insert(entry.path());
  }
  if (error) problems_.push_back(fmt::format("plugin folder {}: {}", folder.string(), error.message()));
  for (const fs::path& file : files) {
    try {
      libraries_.emplace_back(file);
    } catch (const NoPythonPlugin& reason) {
      scripts_[file.stem()] = reason.what();
    } catch (const InputError& problem) {
      problems_.emplace_back(problem.what());
    }
  }
}

void Registry::prefer(const PluginLibrary& library) {
  std::erase_if(libraries_, [&](const auto& other) { return identity(other) == identity(library); });
  libraries_.push_back(library);
}

bool Registry::has(Kind kind, const std::string& name) const {
  return std::any_of(libraries_.begin(), libraries_.end(),
                     [&](const auto& library) { return library.kind() == kind && library.name() == name; });
}

std::optional<Shorthand> Registry::expand(Kind kind, const std::string& name) const {
  return aliases_.expand == nullptr || has(kind, name) ? std::nullopt : aliases_.expand(kind, name);
}

const PluginLibrary& Registry::find(Kind kind, const std::string& name, const std::string& place) const {
  const PluginLibrary* found = nullptr;
  for (const PluginLibrary& library : libraries_) {
    if (library.kind() != kind || library.name() != name) continue;
    if (found != nullptr) refuse_at(place, clash(*found, library));
    found = &library;
  }
  if (found != nullptr) return *found;
  std::vector<std::string> names;
  for (const PluginLibrary& library : libraries_) {
    if (library.kind() == kind) names.push_back(library.name());
  }
  const std::string meant = aliases_.guess != nullptr ? aliases_.guess(kind, name) : "";
  std::string message = fmt::format("unknown {} {}{}", to_string(kind), in_quotes(name),
                                    meant.empty() ? suggestion(name, names) : suggestion(meant, {meant}));
  for (const std::string& problem : problems_) message += "\n  not loaded: " + problem;
  if (scripts_.contains(name)) message += "\n  not loaded: " + scripts_.at(name);
  refuse_at(place, message);
}

}  // namespace srank
