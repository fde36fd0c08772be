#include "sweep/rerun.hpp"

#include "api/files/record.hpp"
#include "api/plugin_names.hpp"
#include "sweep/folder.hpp"

namespace srank {

Run stored_run(const std::filesystem::path& folder, const std::string& id, std::vector<std::string> plugin_dirs,
               const NoteSink& note) {
  const Json record = find_record(folder, id, note);
  const std::string found = text_in(record, "id");
  Settings settings = settings_from_json(record["params"], "record " + found);
  const Json manifest = read_manifest(folder).value_or(Json::object());
  // A record names an array's file as it was written: beside the experiment, or in an override from here.
  const auto beside = std::filesystem::path(manifest.value("file", "")).parent_path();
  for (auto& [path, setting] : settings) {
    std::error_code no_file;
    if (std::filesystem::is_regular_file(beside / setting.text, no_file)) setting.folder = beside;
  }
  const Registry known = find_plugins(plugin_dirs);
  for (const Json& plugin : manifest.value("plugins", Json::array())) {
    const std::filesystem::path file = plugin.at("file");
    const auto is_it = [&](const PluginLibrary& library) {
      return plugin.at("name") == library.name() && plugin.at("kind") == to_string(library.kind());
    };
    if (std::none_of(known.libraries().begin(), known.libraries().end(), is_it) && std::filesystem::exists(file)) {
      plugin_dirs.push_back(file.parent_path());
    }
  }
  const Registry registry = find_plugins(plugin_dirs);
  Configuration configuration(registry, settings);
  InputCache inputs(note);
  inputs.write_results_to(folder);
  Run run = configure_run(configuration, inputs);
  if (id_text(run.id) != found)
    note("the input, a plugin or srank has changed since that run, so the result may differ");
  return run;
}

}  // namespace srank
