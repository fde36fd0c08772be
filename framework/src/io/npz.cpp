#include "io/npz.hpp"

#include <fmt/core.h>
#include <unzip.h>
#include <zip.h>

#include <cstring>

#include "io/files.hpp"
#include "io/npy.hpp"
#include "plugin/text.hpp"
#include "tensor/machine.hpp"

namespace srank {
namespace {

constexpr std::size_t max_members = 10'000;
constexpr std::size_t block_size = std::size_t{1} << 20U;

/// Lets minizip read from memory.
class Archive {
 public:
  Archive(std::string_view bytes, const Source& source) : bytes_(bytes), source_(source) {
    zlib_filefunc64_def access{
        [](voidpf self, const void*, int) { return self; },
        [](voidpf self, voidpf, void* out, uLong size) { return static_cast<Archive*>(self)->read(out, size); },
        nullptr,
        [](voidpf self, voidpf) -> ZPOS64_T { return static_cast<Archive*>(self)->position_; },
        [](voidpf self, voidpf, ZPOS64_T offset, int origin) {
          return static_cast<Archive*>(self)->seek(offset, origin);
        },
        [](voidpf, voidpf) { return 0; },
        [](voidpf, voidpf) { return 0; },
        this};
    handle_ = unzOpen2_64("", &access);
    if (handle_ == nullptr) refuse();
  }
  Archive(const Archive&) = delete;
  Archive& operator=(const Archive&) = delete;
  ~Archive() { unzClose(handle_); }

  std::vector<std::string> names() {
    unz_global_info64 whole{};
    if (unzGetGlobalInfo64(handle_, &whole) != UNZ_OK) refuse();
    if (whole.number_entry > max_members) {
      source_.refuse(fmt::format("the archive holds {} arrays; the limit is {}", whole.number_entry, max_members));
    }
    std::vector<std::string> names;
    for (int status = unzGoToFirstFile(handle_); status != UNZ_END_OF_LIST_OF_FILE;
         status = unzGoToNextFile(handle_)) {
      std::array<char, 256> name{};
      if (status != UNZ_OK || names.size() == max_members ||
          unzGetCurrentFileInfo64(handle_, nullptr, name.data(), name.size() - 1, nullptr, 0, nullptr, 0) !=
              UNZ_OK) {
        refuse();
      }
      names.emplace_back(name.data());
    }
    return names;
  }

  std::string unpack(const std::string& name) {
    unz_file_info64 info{};
    if (unzLocateFile(handle_, name.c_str(), 1) != UNZ_OK ||
        unzGetCurrentFileInfo64(handle_, &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK ||
        unzOpenCurrentFile(handle_) != UNZ_OK) {
      refuse();
    }
    require_memory(3 * static_cast<double>(info.uncompressed_size),
                   source_.name + ": the array " + in_quotes(name));
    // It grows as data comes, so a false size costs nothing.
    std::string content;
    for (int count = 1; count > 0;) {
      const std::size_t filled = content.size();
      content.resize(filled + std::min<std::size_t>(block_size, info.uncompressed_size - filled + 1));
      count = unzReadCurrentFile(handle_, content.data() + filled, static_cast<unsigned>(content.size() - filled));
      content.resize(filled + std::max(count, 0));
    }
    if (unzCloseCurrentFile(handle_) != UNZ_OK || content.size() != info.uncompressed_size) refuse();
    return content;
  }

 private:
  [[noreturn]] void refuse() const { source_.refuse("the .npz archive is damaged or cut short"); }

  uLong read(void* out, uLong size) {
    const std::string_view part = bytes_.substr(position_, size);
    std::memcpy(out, part.data(), part.size());
    position_ += part.size();
    return part.size();
  }

  long seek(ZPOS64_T offset, int origin) {
    offset +=
        origin == ZLIB_FILEFUNC_SEEK_SET ? 0 : (origin == ZLIB_FILEFUNC_SEEK_CUR ? position_ : bytes_.size());
    if (offset > bytes_.size()) return -1;
    position_ = offset;
    return 0;
  }

  std::string_view bytes_;
  const Source& source_;
  std::size_t position_ = 0;
  unzFile handle_ = nullptr;
};

}  // namespace

NamedArrays parse_npz(std::string_view bytes, const Source& source) {
  const auto archive = std::make_shared<Archive>(bytes, source);
  NamedArrays arrays;
  for (const std::string& name : archive->names()) {
    if (name == "xl/workbook.xml" || name == "content.xml")
      source.refuse("a spreadsheet's workbook; save the sheet as CSV");
    if (!name.ends_with(".npy")) continue;
    arrays[name.substr(0, name.size() - 4)].array = [archive, name, &source] {
      return parse_npy(archive->unpack(name), source);
    };
  }
  return arrays;
}

void write_npz(const OutputArrays& arrays, const std::filesystem::path& path) {
  replace_file(path, [&](const std::filesystem::path& temporary) {
    zipFile archive = zipOpen64(temporary.c_str(), APPEND_STATUS_CREATE);
    bool is_good = archive != nullptr;
    zip_fileinfo info{};
    info.tmz_date.tm_mday = 1;
    for (const auto& [name, array, integers] : arrays) {
      const std::string bytes = npy_bytes(array, integers);
      is_good = is_good && zipOpenNewFileInZip64(archive, (name + ".npy").c_str(), &info, nullptr, 0, nullptr, 0,
                                                 nullptr, 0, 0, bytes.size() >= 0xffffffff ? 1 : 0) == ZIP_OK;
      for (std::size_t at = 0; is_good && at < bytes.size(); at += block_size) {
        is_good = zipWriteInFileInZip(archive, bytes.data() + at,
                                      static_cast<unsigned>(std::min(block_size, bytes.size() - at))) == ZIP_OK;
      }
      is_good = is_good && zipCloseFileInZip(archive) == ZIP_OK;
    }
    if (zipClose(archive, nullptr) != ZIP_OK || !is_good) refuse_file(path, "write it");
  });
}

}  // namespace srank
