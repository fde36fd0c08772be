// Whole files in and out.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace srank {

/// Also reads pipes. Throws InputError, naming the file.
std::string read_file(const std::filesystem::path& path);

/// The same for a name on the command line, where - is standard input.
std::string read_input(const std::string& name);
/// What messages call it.
std::string input_name(const std::string& name);

/// Whether this process has read a pipe or standard input, which it cannot do twice.
bool has_read_a_stream();

/// Lets `write` fill a temporary file, which then takes the place of `path`: a reader sees the old
/// content or the new, never a part. Throws InputError if the path cannot be written.
void replace_file(const std::filesystem::path& path,
                  const std::function<void(const std::filesystem::path&)>& write);
void replace_file(const std::filesystem::path& path, std::string_view content);

/// Writes all the bytes. Returns false, with errno set, if it cannot.
bool write_all(int descriptor, std::string_view bytes);

/// Closes its descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept { std::swap(number_, other.number_); }
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_ = -1;
};

/// Throws InputError as "path: cannot <action>: <errno's text>".
[[noreturn]] void refuse_file(const std::filesystem::path& path, const std::string& action);

}  // namespace srank
