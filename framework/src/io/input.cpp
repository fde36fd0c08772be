#include "io/input.hpp"

#include <fmt/format.h>

#include <cmath>

#include "kernel/support/text.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {

namespace {

std::optional<int> declare_footer(Setup& setup) {
  constexpr int max_rows = 1'000'000;
  const std::string text =
      setup.text("tensor.footer", "auto", "How many of a table's last rows are no samples, such as totals");
  if (text == "auto") return std::nullopt;
  const auto rows = parse_integer(text);
  if (!rows || *rows < 0 || *rows > max_rows)
    setup.refuse("tensor.footer",
                 fmt::format("is {}; it must be auto or a whole number from 0 to {}", in_quotes(text), max_rows));
  return static_cast<int>(rows.value_or(0));
}

}  // namespace

InputOptions declare_input(Setup& setup) {
  const auto flag = [&](const char* key, const char* help) {
    return setup.flag(std::string("tensor.") + key, false, help);
  };
  const auto text = [&](const char* key, const char* help, const char* fallback = "") {
    return setup.text(std::string("tensor.") + key, fallback, help);
  };
  const auto count = [&](const char* key, double max, const char* help) {
    return static_cast<int>(setup.integer(std::string("tensor.") + key, 0, {0, max}, help));
  };
  const auto choice = [&](const char* key, const std::vector<std::string>& choices, const char* help) {
    return setup.choice(std::string("tensor.") + key, choices, help);
  };
  InputOptions options{
      choice("format",
             {"auto", "frostt", "edges", "weighted-edges", "matrix", "comoment", "packed", "toolbox-rows",
              "toolbox-columns", "polynomial", "singular"},
             "How to read an input that has two readings"),
      count("order", max_packed_order,
            "d, for packed entries, a square co-moment matrix or edges of several sizes"),
      text("array", "The array to take from a .mat or .npz file"),
      flag("symmetrize", "Average an array that is not symmetric over its permutations"),
      flag("fill_permutations", "Copy each entry of a sparse list to all its permutations"),
      count("size", max_variables, "n, for a sparse list whose last indices do not occur"),
      choice("index_base", {"auto", "0", "1"}, "Where a sparse list's indices start; auto is 1 unless a 0 occurs"),
      text("variables", "A polynomial's variables in order, such as x,y,z"),
      flag("homogenize", "Pad a polynomial's lower terms with a new last variable"),
      flag("on_sphere",
           "Pad a polynomial's lower terms with powers of |x|^2, which keeps its values on the sphere"),
      count("moment", max_order, "Take this moment of a table of samples"),
      count("cumulant", 4, "Take this cumulant of a table of samples"),
      flag("center", "Subtract each column's mean"),
      flag("standardize", "Centre, and divide each column by its standard deviation (over N)"),
      flag("whiten", "Centre, and make the covariance the identity"),
      text("columns",
           "The columns to use: names, numbers from 1, ranges such as 2-5, or all; name:7 and position:7 say "
           "which"),
      text("drop_columns", "The columns to leave out"),
      choice("missing", {"refuse", "drop", "mean", "ignore", "name"},
             "For a missing cell: stop, drop its row, or use its column's mean; ignore takes an array's NaN for "
             "unknown entries, and name takes a mark such as NA for a vertex"),
      choice("header", {"auto", "yes", "no"}, "Whether a table has a row of names"),
      declare_footer(setup),
      choice("delimiter", {"auto", "tab", ";", ",", "|", "space"}, "What separates a table's cells"),
      choice("decimal", {"auto", ".", ","}, "The decimal mark in a table"),
      text("thousands", "The mark that groups digits in a table"),
      text("encoding", "The encoding of a text file without a byte-order mark, such as cp1251", "auto")};
  if (options.moment > 0 && options.cumulant > 0) setup.refuse("tensor.cumulant", "and moment exclude each other");
  if (options.ignores_missing() && options.wants_table())
    setup.refuse("tensor.missing",
                 "is ignore, which is for a tensor's entries; a table of samples takes drop or mean");
  if (options.homogenize && options.on_sphere)
    setup.refuse("tensor.on_sphere", "and homogenize exclude each other");
  if (options.thousands == options.decimal) setup.refuse("tensor.thousands", "must differ from the decimal mark");
  const bool are_edges = options.format.ends_with("edges");
  if (options.missing == "name" && !are_edges)
    setup.refuse("tensor.missing", "is name, which is for a list of edges");
  for (const auto& [key, is_set] : {std::pair{"tensor.center", options.center},
                                    {"tensor.standardize", options.standardize},
                                    {"tensor.whiten", options.whiten},
                                    {"tensor.footer", options.footer && !are_edges},
                                    {"tensor.columns", !options.columns.empty() && !are_edges},
                                    {"tensor.drop_columns", !options.drop_columns.empty() && !are_edges}}) {
    if (is_set && !options.wants_table()) setup.refuse(key, "is for tables, and needs --moment D or --cumulant D");
  }
  const bool may_be_table =
      options.format == "auto" || options.format == "matrix" || options.format.starts_with("toolbox");
  if (options.wants_table() && !may_be_table) {
    setup.refuse("tensor.format", fmt::format("is {}, which is a tensor already; leave out the moment or cumulant",
                                              options.format));
  }
  return options;
}

int checked_whole(double value, const std::string& field, int max, const Source& source) {
  if (value >= 1 && value <= max && value == std::floor(value)) return static_cast<int>(value);
  source.refuse(fmt::format("{} is {}; it must be a whole number from 1 to {}", in_quotes(field), value, max));
}

Tensor sparse_from_columns(int n, const Matrix& indices, const Vector& values, const Source& source) {
  if (indices.rows() == 0 ||
      !(indices.array() >= 0 && indices.array() < n && indices.array() == indices.array().floor()).all()) {
    source.refuse(fmt::format("\"indices\" must be whole numbers from 0 to {}", n - 1));
  }
  return Tensor::from_sparse(n, indices.cast<int>(), values);
}

std::vector<std::string> default_variables(int n) {
  std::vector<std::string> names(n);
  for (int i = 0; i < n; ++i) names[i] = "x" + std::to_string(i + 1);
  return names;
}

bool Source::is_told(std::string_view format) const {
  has_used_format = has_used_format || options.format == format;
  return options.format == format;
}

void Source::refuse(const std::string& message) const { refuse_at(name, message); }

void Source::refuse(std::size_t line, const std::string& message) const {
  refuse_at(name + (frame == nullptr ? ":" : ": row ") + std::to_string(line), message);
}

}  // namespace srank
