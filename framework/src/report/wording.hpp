// What settings, values and numbers are called in a table or a figure.
#pragma once

#include "report/quantities.hpp"
#include "report/study.hpp"

namespace srank {

class Wording {
 public:
  /// The words of the experiment file, or where it has them its labels.
  explicit Wording(const Results& results, Labels labels = {}) : results_(results), labels_(std::move(labels)) {}
  /// For print: with the item's own labels too, and with ε and ∞.
  Wording(const Study& study, const ItemRequest& item);

  /// `r` for norm.r.
  std::string name(std::size_t axis) const;
  /// With the unit of epsilon, if the rows agree on one.
  std::string heading(std::size_t axis, const Rows& rows) const;
  std::string title(const Quantity& quantity, const Rows& rows) const;
  std::string value(const ResultRow& row, std::size_t axis) const;
  /// "refine, n = 4".
  std::string describe(const ResultRow& row, const Axes& axes) const;
  /// The user's label for the key, or else the fallback.
  std::string label(const std::string& key, const std::string& fallback) const;

 private:
  /// "l4".
  std::string norm_name(const ResultRow& row, std::size_t r) const;

  const Results& results_;
  Labels labels_;
  bool is_for_print_ = false;
};

/// The parts that are not empty, with the separator between them.
std::string joined_text(const std::vector<std::string>& parts, const std::string& separator);

}  // namespace srank
