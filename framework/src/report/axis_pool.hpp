// Hands out the axes of some runs to their roles in a plot or a table, so that only repeats share a median.
#pragma once

#include "report/wording.hpp"

namespace srank {

class AxisPool {
 public:
  /// `named` holds every setting that the request gives a role. Where that is n or d and not the file, files of
  /// one shape count as repeats.
  AxisPool(const Study& study, const Rows& rows, std::vector<std::string> named);

  /// Whether the setting varies and has no role yet.
  bool is_free(const std::string& path) const;

  /// The settings, each plugin with those of its varying parameters that are not named.
  Axes take(const std::vector<std::string>& paths);
  void take_axes(const Axes& axes);

  /// The free axes that still tell runs apart, in reading order. A plugin that varies makes one with its
  /// parameters.
  std::vector<Axes> dimensions() const;
  /// Takes the free axes whose values follow from these, as in a list of cases. Formulas and the shapes of files,
  /// which say nothing new, are left.
  Axes take_dependents(const Axes& axes);
  const Axes& free_axes() const { return free_; }

  /// Once the dimensions are taken: sentences on what else differs between the runs.
  std::vector<std::string> remarks(const Wording& wording) const;

 private:
  /// The axis, and the free parameters of its plugin.
  Axes family_of(std::size_t axis) const;
  bool is_named(const std::string& path) const;

  const Results& results_;
  const Rows& rows_;
  std::vector<std::string> named_;
  Axes free_;
  Axes taken_;
  bool pools_files_ = false;
};

/// Whether the setting is about how to solve a problem, and no part of the problem.
bool is_method_setting(const std::string& path);

/// "n = 4, d = 3": the study's axes on which all the rows agree.
std::string describe_fixed(const Study& study, const Rows& rows, const Wording& wording);

}  // namespace srank
