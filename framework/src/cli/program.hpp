#pragma once

#include <string>
#include <vector>

namespace srank::cli {

/// All that the program does with the words after its name. Returns its exit status.
int run_command_line(const std::vector<std::string>& words);

}  // namespace srank::cli
