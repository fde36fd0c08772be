#pragma once

#include "experiment/plan.hpp"

namespace srank {

/// Checks that a plan may write to a folder. Throws InputError if a file that it would write to is the user's.
/// The same if the folder holds the results of another experiment file, unless the user `has_named` the folder or
/// that file is gone: then a note says what is replaced.
void claim_folder(const std::filesystem::path& folder, bool has_named, const Plan& plan, const NoteSink& note);

}  // namespace srank
