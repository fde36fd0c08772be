// Finds the stored run that has a planned run's settings but another id, and tells why the id has changed.
#pragma once

#include <unordered_map>

#include "sweep/builds.hpp"

namespace srank {

struct OutdatedRun {
  RunId id;
  std::string reason;
  /// The name of the build that made it. Nothing if it may have met another input, and so must not be kept.
  std::optional<std::string> build;
};

class OutdatedRuns {
 public:
  explicit OutdatedRuns(std::vector<Build> builds) : builds_(std::move(builds)) {}

  /// A record whose id is not planned. All come before the first search.
  void add(RunId id, const Json& parameters);
  bool empty() const { return stored_.empty(); }

  /// Of several, the one of the latest build.
  std::optional<OutdatedRun> find(const Run& run);

 private:
  using PathAndText = std::pair<std::string, std::string>;
  struct Stored {
    RunId id;
    /// In the order of their paths.
    std::vector<const PathAndText*> parameters;
  };
  using Lookup = std::unordered_multimap<RunId, std::size_t>;

  const Lookup& lookup_by(const std::set<std::string>& paths);
  /// The build that gives the stored id with the run's files, with just the plugins that it used.
  std::optional<std::pair<std::size_t, PluginBuilds>> origin_of(const Stored& stored, const Run& run) const;
  bool differs_only_in_defaults(const Stored& stored, const Run& run, const Build* build) const;

  std::vector<Build> builds_;
  /// Each pair is held once, since a folder can have millions of records.
  std::set<PathAndText> pairs_;
  std::vector<Stored> stored_;
  /// For a set of paths, the stored runs by their values there.
  std::map<std::set<std::string>, Lookup> lookups_;
};

}  // namespace srank
