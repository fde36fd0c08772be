// What every reader is given and returns.
#pragma once

#include <optional>
#include <srank/io.hpp>
#include <srank/setup.hpp>
#include <string>
#include <vector>

#include "io/frame.hpp"

namespace srank {

/// Each field is also a flag (--drop-columns) and a key under `tensor` (drop_columns); see declare_input.
struct InputOptions {
  std::string format = "auto";
  int order = 0;
  std::string array{};
  bool symmetrize = false;
  bool fill_permutations = false;
  int size = 0;
  std::string index_base = "auto";

  std::string variables{};
  bool homogenize = false;
  bool on_sphere = false;

  int moment = 0;
  int cumulant = 0;
  bool center = false;
  bool standardize = false;
  bool whiten = false;
  std::string columns{};
  std::string drop_columns{};
  std::string missing = "refuse";
  std::string header = "auto";
  /// The rows to leave out at the end, if the user has said so.
  std::optional<int> footer{};
  std::string delimiter = "auto";
  std::string decimal = "auto";
  std::string thousands{};
  std::string encoding = "auto";

  bool wants_table() const { return moment > 0 || cumulant > 0; }
  bool ignores_missing() const { return missing == "ignore"; }
};

/// Declares the options as `tensor.<key>`, and checks that they go together.
InputOptions declare_input(Setup& setup);

inline constexpr const char* unknown_entries_text =
    "a stored tensor has no unknown entries; give the array itself to the call that fits or measures it";
inline constexpr const char* missing_entry_advice = "; --missing ignore takes it for an unknown entry";
inline constexpr const char* keep_listed_options = "--norm entries --set norm.keep=listed";

/// One input being read. Errors and notes start with its name.
struct Source {
  std::string name;
  InputOptions options{};
  /// The order for a polynomial's variables, if it uses no others than these.
  std::vector<std::string> expected_variables{};
  /// The order of the tensor that this one goes with, or 0.
  int expected_order = 0;
  /// Whether the tensor is read for its values on the sphere, which changes the advice on terms of lower degree.
  bool is_maximized = false;
  /// Whether it is a parameter's value. An array of any shape then goes into `parameter`, and the tensor that its
  /// reader returns means nothing.
  bool is_parameter = false;
  std::shared_ptr<const ArrayParameter> parameter{};
  /// If the input is one, the readers of rows take it in place of their text, and a line is one of its rows.
  const Frame* frame = nullptr;
  /// Whether a reader has gone by --format.
  mutable bool has_used_format = false;
  /// What the user should know about how it was read.
  mutable std::vector<std::string> notes{};

  [[noreturn]] void refuse(const std::string& message) const;
  [[noreturn]] void refuse(std::size_t line, const std::string& message) const;
  /// Whether --format has this value. The caller must then go by it.
  bool is_told(std::string_view format) const;
  /// The same input, for a reading that may not stand.
  Source trial(const InputOptions& others) const { return {.name = name, .options = others, .frame = frame}; }
  void note(const std::string& message) const { notes.push_back(name + ": " + message); }
};

/// The result of a trial reading, or nothing if it throws InputError.
template <class Read>
auto unless_refused(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError&) {
    return std::nullopt;
  }
}

/// The value as a whole number from 1 to `max`. Throws InputError, naming the field, if it is none.
int checked_whole(double value, const std::string& field, int max, const Source& source);

/// A sparse tensor from srank's own files: one tuple of indices from 0 in each column, and its entry.
Tensor sparse_from_columns(int n, const Matrix& indices, const Vector& values, const Source& source);

/// x1, x2, ...
std::vector<std::string> default_variables(int n);

}  // namespace srank
