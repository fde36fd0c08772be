// The program has no Python in it. When it meets a plugin in Python, it gives its process to a Python that does
// the same command again, with the same code as an extension module.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace srank::cli {

/// Where a build with the Python package has its parts.
struct PythonLayout {
  /// The folder that holds the package.
  std::filesystem::path packages;
  std::filesystem::path program;
  /// The one to use unless SRANK_PYTHON names another.
  std::string interpreter;
};

/// Nothing for a build without the package.
std::optional<PythonLayout> python_layout();

/// `words` follow the program's name. Every plugin is built before a command writes anything, so only reading is
/// done twice.
void hand_over_when_python_is_needed(const std::vector<std::string>& words);

}  // namespace srank::cli
