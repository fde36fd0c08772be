// The records and the fits in a folder of results, as far as a start needs them.
#pragma once

#include <filesystem>

#include "api/files/inputs.hpp"
#include "io/json.hpp"

namespace srank {

/// Where a sweep keeps the best fit so far of each run that keeps trying.
inline std::filesystem::path fits_folder(const std::filesystem::path& folder) { return folder / "fits"; }

/// Calls `visit` with every line of the folder's *.jsonl files, oldest first within a file. It returns whether
/// that is a whole record. A torn last line is passed over in silence, and any other damaged line with a note.
void for_each_stored_line(const std::filesystem::path& folder, const NoteSink& note,
                          const std::function<bool(const Json&)>& visit);

/// Throws InputError if no sweep has worked there.
void require_results_folder(const std::filesystem::path& folder);

/// Adds the terms of the record in a file, if it is there, whole and of this shape.
void add_fit_file(StoredFits& fits, const std::filesystem::path& file, int n, int d);

/// All of this shape, from the records and from the runs that are under way or were killed.
StoredFits read_stored_fits(const std::filesystem::path& folder, int n, int d, const NoteSink& note);

}  // namespace srank
