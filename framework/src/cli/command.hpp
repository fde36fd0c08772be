// What a subcommand is: its words, its options and its action.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace srank::cli {

inline constexpr int exit_done = 0;
inline constexpr int exit_not_shown = 1;
inline constexpr int exit_bad_input = 2;
inline constexpr int exit_interrupted = 130;

struct Option {
  std::string name;
  /// The placeholder of its value; empty for a flag.
  std::string value;
  std::string help;
  /// The dotted path that it sets, if it is a setting.
  std::string path{};
  bool repeatable = false;
  /// The heading that help lists it under.
  std::string group = "Options";
};

/// Appends options under a heading.
void add_group(std::vector<Option>& options, const std::string& group, std::vector<Option> members);

struct Arguments {
  std::vector<std::string> words;
  /// A flag that is given has one empty value.
  std::map<std::string, std::vector<std::string>> options;

  bool has(const std::string& name) const { return options.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  std::optional<std::string> get(const std::string& name) const;
  /// Throws InputError unless there are exactly these words.
  void require_words(const std::vector<std::string>& names) const;
};

struct Command {
  std::string name;
  std::string usage;
  std::string summary;
  std::vector<Option> options;
  std::function<int(const Command&, const Arguments&)> run;
  /// What follows the name in a typical use.
  std::string example{};
};

/// Throws InputError, with a suggestion for an unknown option.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

/// Throws InputError, with a suggestion, for an option such as "--epsilom".
[[noreturn]] void refuse_option(const Command& command, const std::string& name);

std::vector<Command> all_commands();

Command run_command();
Command rerun_command();
Command report_command();
Command approx_command();
Command norm_command();
Command maximize_command();
Command verify_command();
Command convert_command();
Command plugins_command();
Command new_plugin_command();
Command check_plugin_command();
Command help_command();

/// The text of `srank --help`, and of `srank COMMAND --help`.
std::string overview();
std::string command_help(const Command& command);

}  // namespace srank::cli
