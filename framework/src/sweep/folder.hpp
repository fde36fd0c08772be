// A folder of results. Records are only ever appended; sweep.json says which of them are current.
#pragma once

#include "api/files/stored_fits.hpp"
#include "experiment/plan.hpp"
#include "io/files.hpp"

namespace srank {

struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
};

inline std::filesystem::path default_folder(const std::filesystem::path& name) { return "results" / name; }

/// Where a run that keeps trying has its best fit so far.
inline std::filesystem::path fit_file(const std::filesystem::path& folder, RunId id) {
  return fits_folder(folder) / (id_text(id) + ".json");
}

/// With its parents, if it is not there. Throws InputError.
void make_folder(const std::filesystem::path& folder);

/// Waits for a lock on a file, and holds it while the descriptor is open. The kernel frees it if we are killed.
Descriptor lock_file(const std::filesystem::path& path, bool exclusive, const NoteSink& note);

/// Calls `visit` with every record, as for_each_stored_line reads them.
void for_each_record(const std::filesystem::path& folder, const NoteSink& note,
                     const std::function<void(RunId, const Json&)>& visit);

/// The record that stands for the run whose id starts with `id`. Throws InputError unless there is just one such
/// run.
Json find_record(const std::filesystem::path& folder, const std::string& id, const NoteSink& note);

inline constexpr std::string_view record_start = R"({"format":)";

/// Whether the text is empty, or could be a record or the first part of one.
inline bool starts_like_record(std::string_view text) {
  return text.starts_with(record_start) || record_start.starts_with(text);
}

/// Whether a limit or a fault ended the run, so that another try could end otherwise.
bool was_cut_short(const Json& record);

/// Of two records with one id, whether the one read later takes the place of the other.
inline bool supersedes(bool later_was_cut_short, bool earlier_was_cut_short) {
  return earlier_was_cut_short || !later_was_cut_short;
}

/// The content of sweep.json, or nothing if the folder has none.
std::optional<Json> read_manifest(const std::filesystem::path& folder);

/// As sweep.json holds it.
std::filesystem::path absolute_path(const std::filesystem::path& path);

/// Absolute and with no slash at its end, so that its last part is the folder's name.
inline std::filesystem::path whole_folder_path(const std::filesystem::path& folder) {
  return absolute_path(folder / "").parent_path();
}

/// The records that stand, or will stand, for a plan's runs.
struct CurrentRecords {
  std::vector<RunId> ids;
  /// Those that are kept from other builds, by the builds' names.
  std::map<std::string, std::vector<std::string>> outdated;
};

/// Writes sweep.json, which remembers the builds of the one before, and this machine's file under hosts/.
void write_manifest(const std::filesystem::path& folder, const Plan& plan, const CurrentRecords& current);

}  // namespace srank
