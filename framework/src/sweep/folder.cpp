#include "sweep/folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "api/files/record.hpp"
#include "experiment/identity/environment.hpp"
#include "kernel/support/text.hpp"
#include "sweep/builds.hpp"
#include "sweep/owned_files.hpp"

namespace srank {
namespace {

namespace fs = std::filesystem;

std::optional<RunId> record_id(const Json& record) {
  const auto has_text = [&](const char* key) { return record.contains(key) && record[key].is_string(); };
  if (!record.is_object() || !has_text("id") || !has_text("status") || !record.contains("params") ||
      !record["params"].is_object()) {
    return std::nullopt;
  }
  return parse_id(record["id"].get<std::string>());
}

/// A file of the user's under that name stays, since sweep.json tells of the machine too.
void write_host_file(const fs::path& folder) {
  constexpr std::size_t longest_host_file = 65'536;
  make_folder(folder / "hosts");
  const fs::path path = folder / "hosts" / (fs::path(host_name()).filename().string() + ".json");
  const Json before = parse_stored_json(head_of(path, longest_host_file));
  const bool is_own = before.is_object() && before.contains("format") && before.contains("versions");
  if (std::error_code error; fs::exists(path, error) && !is_own) return;
  replace_file(path, json_lines({{"format", format_version},
                                 {"versions", describe_versions()},
                                 {"hardware", describe_hardware()}}));
}

}  // namespace

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) refuse_at(folder, "cannot make the folder: " + error.message());
}

Descriptor lock_file(const fs::path& path, bool exclusive, const NoteSink& note) {
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
  if (!file) refuse_file(path, "write it");
  const int mode = exclusive ? LOCK_EX : LOCK_SH;
  if (flock(file.get(), mode | LOCK_NB) == 0) return file;
  if (errno != EWOULDBLOCK) {
    note(path.string() + ": this file system has no locks; do not start the same shard twice at once");
    return file;
  }
  note(path.parent_path().string() + ": waiting for another srank that works in this folder");
  if (flock(file.get(), mode) != 0) refuse_file(path, "lock it");
  return file;
}

void for_each_record(const fs::path& folder, const NoteSink& note,
                     const std::function<void(RunId, const Json&)>& visit) {
  for_each_stored_line(folder, note, [&](const Json& record) {
    const auto id = record_id(record);
    if (id) visit(*id, record);
    return id.has_value();
  });
}

Json find_record(const fs::path& folder, const std::string& id, const NoteSink& note) {
  Json found;
  for_each_record(folder, note, [&](RunId other, const Json& record) {
    if (!id_text(other).starts_with(id)) return;
    if (!found.is_null() && found["id"] != record["id"])
      refuse_at(folder, "several ids start with " + in_quotes(id));
    if (found.is_null() || supersedes(was_cut_short(record), was_cut_short(found))) found = record;
  });
  if (found.is_null()) refuse_at(folder, "no record has the id " + in_quotes(id));
  return found;
}

bool was_cut_short(const Json& record) {
  return record["status"] == to_string(Status::failed) || record["status"] == to_string(Status::timeout) ||
         (record.contains("stop") && record["stop"] == to_string(Stop::interrupted));
}

std::optional<Json> read_manifest(const fs::path& folder) {
  const Source source{folder / "sweep.json"};
  if (std::error_code error; !fs::exists(source.name, error)) return std::nullopt;
  Json manifest = parse_json(read_file(source.name), source);
  require_format(manifest, source);
  return manifest;
}

fs::path absolute_path(const fs::path& path) { return fs::absolute(path).lexically_normal(); }

void write_manifest(const fs::path& folder, const Plan& plan, const CurrentRecords& current) {
  const Experiment& experiment = plan.experiment();
  Json manifest{{"format", format_version},
                {"name", experiment.name()},
                {"file", absolute_path(experiment.file)},
                {"folder", absolute_path(folder)},
                {"text", experiment.text},
                {"overrides", experiment.overrides},
                {"repeats", experiment.repeats},
                {"versions", describe_versions()},
                {"hardware", describe_hardware()}};
  for (const auto& [path, values] : plan.values()) {
    for (const Value& value : values) manifest["params"][path].push_back(to_json(value));
  }
  manifest["written"] = experiment.paths();
  manifest["followers"] = plan.derived_paths();
  std::map<std::string, Json> plugins;
  for (const PluginLibrary* library : plan.libraries()) {
    plugins[library->path()] = {{"kind", to_string(library->kind())},
                                {"name", library->name()},
                                {"file", library->path()},
                                {"build", library->build()}};
  }
  for (const auto& [path, plugin] : plugins) manifest["plugins"].push_back(plugin);
  if (const auto before = read_manifest(folder)) manifest["earlier_builds"] = builds_json(builds_of(*before));
  if (!current.outdated.empty()) manifest["outdated"] = current.outdated;
  for (const RunId id : current.ids) manifest["ids"].push_back(id_text(id));
  replace_file(folder / "sweep.json", json_lines(manifest));
  write_host_file(folder);
}

}  // namespace srank
