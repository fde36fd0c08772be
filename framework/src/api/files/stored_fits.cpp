#include "api/files/stored_fits.hpp"

#include <fmt/format.h>

#include <fstream>
#include <set>

#include "io/files.hpp"
#include "kernel/support/text.hpp"

namespace srank {
namespace {

namespace fs = std::filesystem;

std::set<fs::path> files_ending_in(const fs::path& folder, const char* ending) {
  std::error_code error;
  std::set<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() == ending) files.insert(entry.path());
  }
  if (error) refuse_at(folder, "cannot read the folder: " + error.message());
  return files;
}

/// Returns false if the record is damaged.
bool add_fit(StoredFits& fits, const Json& record, int n, int d) {
  if (!record.is_object()) return false;
  const bool is_fit = record.contains("error") && record.contains("weights");
  if (!is_fit || record.value("n", Json()) != n || record.value("d", Json()) != d) return true;
  const auto named = unless_refused([&] { return tensor_from_json(record, {"record"}); });
  if (!named) return false;
  fits.terms.push_back(named->tensor.terms());
  fits.content = digest(fits.content + json_line(record));
  return true;
}

}  // namespace

void for_each_stored_line(const fs::path& folder, const NoteSink& note,
                          const std::function<bool(const Json&)>& visit) {
  for (const fs::path& file : files_ending_in(folder, ".jsonl")) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream) refuse_file(file, "read it");
    std::string line;
    for (std::size_t number = 1; std::getline(stream, line); ++number) {
      const Json record = parse_stored_json(line);
      const auto place = [&] { return fmt::format("{}:{}", file.string(), number); };
      if (record.is_object() && record.contains("format") && record["format"] != format_version)
        require_format(record, {place()});
      if (!visit(record) && !stream.eof() && !line.empty()) note(place() + ": not a whole record; passed over");
    }
  }
}

void add_fit_file(StoredFits& fits, const fs::path& file, int n, int d) {
  if (std::error_code error; fs::is_regular_file(file, error))
    add_fit(fits, parse_stored_json(read_file(file)), n, d);
}

StoredFits read_stored_fits(const fs::path& folder, int n, int d, const NoteSink& note) {
  StoredFits fits;
  for_each_stored_line(folder, note, [&](const Json& record) { return add_fit(fits, record, n, d); });
  if (std::error_code error; !fs::is_directory(fits_folder(folder), error)) return fits;
  for (const fs::path& file : files_ending_in(fits_folder(folder), ".json")) add_fit_file(fits, file, n, d);
  return fits;
}

void require_results_folder(const fs::path& folder) {
  if (std::error_code error;
      !fs::exists(folder / "sweep.json", error) && files_ending_in(folder, ".jsonl").empty())
    refuse_at(folder, "holds no records; srank run --out writes them");
}

}  // namespace srank
