// What an experiment file asks of its report. docs/reports.md describes the keys.
#pragma once

#include <set>

#include "api/files/inputs.hpp"
#include "experiment/yaml/axes.hpp"

namespace srank {

/// Words to show in place of the names of settings, numbers and values.
using Labels = std::map<std::string, std::string>;

/// A run must match one choice of each axis.
using Conditions = std::vector<Axis>;

/// What plots and tables share.
struct ItemRequest {
  std::string place{};
  std::string title{};
  Conditions where{};
  Labels labels{};
  /// Whether the best of the repeats stands in place of their median.
  bool shows_best = false;
};

struct BoundChoice {
  bool floor = true;
  bool theorem = true;
  bool generic = false;
  /// Whether the user named them, and so wants them seen however far off they lie.
  bool is_explicit = false;
};

struct PlotRequest : ItemRequest {
  /// One recorded number, or one or more settings. Empty for a profile.
  std::vector<std::string> x{};
  /// For a profile: the cost.
  std::vector<std::string> y{"rank"};
  /// Where these two are empty, the report chooses.
  std::vector<std::string> by{};
  std::vector<std::string> panels{};
  bool is_profile = false;
  BoundChoice bounds{};
  /// Nothing to show them wherever they take no room of their own.
  std::optional<bool> shows_exponents{};
  /// Nothing to let the data decide.
  std::optional<bool> log_x{};
  std::optional<bool> log_y{};
  /// In inches: one column of a two-column page.
  double width = 3.4;

  /// The names that have a role.
  std::vector<std::string> named() const;
};

struct TableRequest : ItemRequest {
  std::vector<std::string> rows{};
  std::vector<std::string> pivot{};
  /// Empty for the summary's.
  std::vector<std::string> columns{};
  bool shows_ranges = false;
  /// The setting, if any, along which each column's growth is fitted. Exponents then stand in place of medians.
  std::vector<std::string> growth{};

  std::vector<std::string> named() const;
};

/// A number from elsewhere, such as a published rank, for the runs that match.
struct Reference {
  /// "reference.NAME".
  std::string name;
  Conditions where;
  double value;
};

struct ReportRequest {
  /// The title; empty if the file gives none.
  std::string name{};
  std::vector<PlotRequest> plots{};
  std::vector<TableRequest> tables{};
  std::vector<Reference> references{};
  Labels labels{};

  /// Takes a top-level entry if it is about the report, and tells whether it was. Throws InputError.
  bool read(const YamlNode::Entry& entry);

  /// Whether a plot or a table is laid out or filtered by this setting.
  bool mentions(const std::string& path) const;
};

/// Whether the name is that of a number in a record, or of a reference. `rank` is also a setting.
bool is_number_name(const std::string& name);

/// A report adds these two settings to each run: where its record is, and what made it.
inline constexpr const char* folder_path = "folder";
inline constexpr const char* build_path = "build";

}  // namespace srank
