// What the commands on one tensor share: flags become settings, and settings a job.
#pragma once

#include "cli/caller.hpp"

namespace srank::cli {

Option plugin_dir_option();
Option json_option();
Option set_option();
/// For the commands that only measure.
Option time_limit_option();

Option certificate_option();

/// Adds what --set gives.
void add_set_options(const Arguments& arguments, Settings& settings);

/// A command's own options, then those that say how INPUT is read.
std::vector<Option> with_input_options(std::vector<Option> own);
/// The same after a command's own options in three groups, each with those that all jobs have, such as --norm.
std::vector<Option> with_job_options(std::vector<Option> problem, std::vector<Option> method,
                                     std::vector<Option> output);

/// The settings of the options and of INPUT. `later_words` name the words that follow INPUT.
Settings settings_of(const Command& command, const Arguments& arguments,
                     std::vector<std::string> later_words = {});

/// Reads the input. Throws InputError, as for any setting that the task does not use.
Job configure_single(const Arguments& arguments, Settings settings, const std::string& task, const Caller& caller);

/// run_single for the terminal.
int run_on_terminal(const Command& command, const Arguments& arguments);

}  // namespace srank::cli
