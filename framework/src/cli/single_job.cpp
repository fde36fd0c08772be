#include "cli/single_job.hpp"

#include <unistd.h>

#include "cli/progress.hpp"
#include "io/files.hpp"
#include "kernel/support/join.hpp"
#include "kernel/support/text.hpp"
#include "report/record_text.hpp"

namespace srank::cli {
namespace {

Job read_with_progress(JobSpec& spec) {
  const ThreadedProgress progress("reading");
  return make_job(spec);
}

Outcome run_with_progress(const JobSpec& spec, const Job& job) {
  JobProgress progress(job.task == Task::approx ? "searching" : "measuring");
  // The check of a certificate has no result so far, so Ctrl-C just ends it.
  if (job.task == Task::verify_certificate) return run_job(job);
  catch_interrupts();
  return run_job(job, {.interrupted = [&] { return progress.tick_and_ask(); },
                       .progress = [&](Index rank, double error) { progress.hear(rank, error); },
                       .improved = output_keeper(spec, job)});
}

}  // namespace

Option plugin_dir_option() {
  return {"plugin-dir", "DIR", "A folder of plugins, beside SRANK_PLUGIN_PATH", "", true};
}

Option json_option() { return {"json", "", "Print JSON"}; }

Option set_option() { return {"set", "PATH=VALUE", "A parameter, such as algorithm.max_rank=50", "", true}; }

Option time_limit_option() {
  return {"time-limit", "SECONDS", "Return the interval so far after this long", "time_limit"};
}

Option certificate_option() {
  return {"certificate", "FILE.npz", "Save what proves the floor or the bound on L_inf, for srank verify"};
}

void add_set_options(const Arguments& arguments, JobSpec& spec) {
  for (const std::string& text : arguments.all("set")) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) refuse_at("--set", "expected PATH=VALUE, not " + in_quotes(text));
    spec.set(text.substr(0, equals), {text.substr(equals + 1), "--set"});
  }
}

std::vector<Option> with_input_options(std::vector<Option> own) {
  // The declarations come in groups. These keys each open one.
  const std::map<std::string, std::string> headings{{"format", "Reading arrays and lists"},
                                                    {"variables", "Reading polynomials"},
                                                    {"moment", "Reading tables of samples"},
                                                    {"header", "The layout of a text file"}};
  std::string group;
  const Registry none = Registry::empty();
  const Settings defaults;
  Configuration configuration(none, defaults);
  declare_input(configuration);
  for (const Declaration& declared : configuration.declarations()) {
    std::string name = declared.path.substr(declared.path.find('.') + 1);
    std::replace(name.begin(), name.end(), '_', '-');
    const std::string value = declared.type == "flag" ? "" : (declared.type == "integer" ? "N" : "TEXT");
    const std::string choices = declared.choices.empty() ? "" : " (" + allowed_values(declared) + ")";
    if (headings.contains(name)) group = headings.at(name);
    if (name == "variables")
      add_group(own, group, {{"poly", "TEXT", "A polynomial in place of INPUT", "tensor.poly"}});
    own.push_back({name, value, declared.help + choices, declared.path, name == "drop-columns", group});
  }
  return own;
}

std::vector<Option> with_job_options(std::vector<Option> problem, std::vector<Option> method,
                                     std::vector<Option> output) {
  std::vector<Option> own;
  problem.push_back(
      {"norm", "NAME", "hs, l2, l4, l2.5, linf, nuclear, entries, points, normal or a plugin's name", "norm"});
  add_group(own, "The problem", std::move(problem));
  add_group(own, "How to work", std::move(method));
  add_group(own, "How to work",
            {{"prove", "", "Work harder for the floor and for proved ends; approx may add one term", "prove"},
             set_option(),
             {"seed", "S", "The seed of all random streams (default 0)", "seed"},
             {"threads", "N", "Threads (default 1)", "threads"},
             plugin_dir_option()});
  output.push_back(json_option());
  add_group(own, "Output", std::move(output));
  return with_input_options(std::move(own));
}

JobSpec spec_of(const Command& command, const Arguments& arguments, std::vector<std::string> later_words) {
  if (!arguments.has("poly")) later_words.insert(later_words.begin(), "INPUT");
  arguments.require_words(later_words);
  JobSpec spec{.output = arguments.get("output"),
               .certificate = arguments.get("certificate"),
               .plugin_dirs = arguments.all("plugin-dir"),
               .note = note};
  if (!arguments.has("poly")) spec.set("tensor.file", {arguments.words[0]});
  for (const Option& option : command.options) {
    if (!arguments.has(option.name) || option.path.empty()) continue;
    const std::string value = join(arguments.all(option.name), ",");
    spec.set(option.path, {option.value.empty() ? "true" : value, "--" + option.name});
  }
  add_set_options(arguments, spec);
  return spec;
}

int print_record(const Json& record, const Arguments& arguments) {
  const bool is_written =
      write_all(STDOUT_FILENO, arguments.has("json") ? json_line(record) + "\n" : record_text(record));
  if (!is_written) note(lost_output_text);
  return is_written && counts_as_done(record["status"]) ? exit_done : exit_not_shown;
}

int run_single(Task task, JobSpec spec, const Arguments& arguments) {
  spec.task = task;
  const Job job = read_with_progress(spec);
  const Outcome outcome = run_with_progress(spec, job);
  const Json record =
      record_of(job, outcome, arguments.has("json") || spec.output ? Vectors::listed : Vectors::left_out);
  const int status = print_record(record, arguments);
  return save_outputs(spec, job, outcome, record) ? status : exit_not_shown;
}

}  // namespace srank::cli
