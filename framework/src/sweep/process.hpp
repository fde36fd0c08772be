#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace srank {

struct ProgramOutput {
  bool succeeded;
  /// Standard output and standard error together.
  std::string text;
};

/// The words as exec takes them. They point into `command`.
std::vector<char*> exec_arguments(std::vector<std::string>& command);

/// Runs a program from PATH in a folder, with no shell between. Returns nothing if there is no such program.
std::optional<ProgramOutput> run_program(std::vector<std::string> command, const std::filesystem::path& folder);

}  // namespace srank
