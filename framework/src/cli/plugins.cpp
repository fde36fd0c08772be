#include <fmt/core.h>

#include "authoring/catalog.hpp"
#include "cli/single_job.hpp"
#include "cli/terminal.hpp"
#include "report/text_table.hpp"
#include "support/text.hpp"

namespace srank::cli {
namespace {

std::vector<PluginEntry> working_plugins(const Registry& registry) {
  std::vector<PluginEntry> entries;
  for (const PluginLibrary& library : registry.libraries()) {
    try {
      entries.push_back(describe_plugin(registry, library));
    } catch (...) {
      const std::string cause = current_failure().second;
      if (std::count(registry.problems().begin(), registry.problems().end(), cause) == 0) note(cause);
    }
  }
  return entries;
}

std::vector<PluginEntry> plugins_named(const Registry& registry, const std::string& name) {
  std::vector<PluginEntry> entries;
  std::vector<std::string> names;
  for (const PluginLibrary& library : registry.libraries()) {
    names.push_back(library.name());
    if (library.name() == name) entries.push_back(describe_plugin(registry, library));
  }
  if (entries.empty()) throw InputError("unknown plugin " + in_quotes(name) + suggestion(name, names));
  return entries;
}

int plugins(const Command& /*command*/, const Arguments& arguments) {
  const bool is_named = !arguments.words.empty();
  if (is_named) arguments.require_words({"NAME"});
  const Registry registry(arguments.all("plugin-dir"));
  for (const std::string& problem : registry.problems()) note(problem);
  const auto entries = is_named ? plugins_named(registry, arguments.words[0]) : working_plugins(registry);
  Json list = Json::array();
  Table table{{"kind", "name", "summary"}, {}};
  std::string details;
  for (const PluginEntry& entry : entries) {
    list.push_back(to_json(entry));
    table.rows.push_back({to_string(entry.library->kind()), entry.library->name(), entry.library->summary()});
    details += plugin_text(entry);
  }
  if (arguments.has("json")) {
    fmt::print("{}\n", json_line(list));
  } else if (arguments.has("markdown")) {
    fmt::print("{}", plugins_markdown(entries));
  } else {
    fmt::print("{}", is_named ? details : plain_text(table));
  }
  return exit_done;
}

}  // namespace

Command plugins_command() {
  return {"plugins",
          "[NAME]",
          "List the plugins, or the parameters of one",
          {plugin_dir_option(), json_option(), {"markdown", "", "Print a reference page"}},
          plugins};
}

}  // namespace srank::cli
