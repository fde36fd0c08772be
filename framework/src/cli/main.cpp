#include "cli/program.hpp"
#include "cli/python_handover.hpp"

int main(int count, char** arguments) {
  const std::vector<std::string> words(arguments + 1, arguments + count);
  srank::cli::hand_over_when_python_is_needed(words);
  return srank::cli::run_command_line(words);
}
