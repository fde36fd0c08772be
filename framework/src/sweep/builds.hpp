// The builds that have worked in a folder, as its sweep.json remembers them.
#pragma once

#include "experiment/plan.hpp"

namespace srank {

struct Build {
  std::string version;
  std::string digest;
  PluginBuilds plugins{};
  /// Paths that no experiment set, with the values that they took.
  std::set<std::pair<std::string, std::string>> defaults{};

  /// "1.0.0 5154d301".
  std::string name() const;
};

/// The start of a digest: enough to tell builds apart.
std::string short_digest(const std::string& digest);

/// The build that wrote a manifest.
Build own_build(const Json& manifest);

/// Its earlier builds and its own, oldest first. Those that differ only in which plugins they used count as one.
std::vector<Build> builds_of(const Json& manifest);

/// As a manifest holds them under earlier_builds.
Json builds_json(const std::vector<Build>& builds);

}  // namespace srank
