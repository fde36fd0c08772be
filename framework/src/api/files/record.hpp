// Records: the JSON objects that runs leave. docs/records.md lists their fields.
#pragma once

#include "api/run_job.hpp"
#include "io/json.hpp"

namespace srank {

/// The terms' vectors may be millions of numbers, and the text of a record does not show them.
enum class Vectors { listed, left_out };

/// Every record is made here.
Json record_of(const Job& job, const Outcome& outcome, Vectors vectors = Vectors::listed);

/// Whether a record's status leaves the exit status at 0.
bool counts_as_done(const std::string& status);

/// Infinity, which JSON lacks, becomes "inf".
Json to_json(const Value& value);
Json to_json(const Parameters& parameters);
/// A parameter's value as a user would write it, and as to_text gave it.
std::string value_text(const Json& value);
/// The settings that give these parameters again.
Settings settings_from_json(const Json& parameters, const std::string& place);

}  // namespace srank
