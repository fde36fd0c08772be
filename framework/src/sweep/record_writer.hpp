// Appending records, so that none is lost to a kill, a full disk or another program.
#pragma once

#include <chrono>

#include "sweep/folder.hpp"

namespace srank {

/// The right to append to one shard's file.
class RecordWriter {
 public:
  /// Waits until no other process runs the whole sweep or this shard of it.
  RecordWriter(const std::filesystem::path& folder, Shard shard, NoteSink note);
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;
  ~RecordWriter();

  /// Throws std::runtime_error, leaving the file as it was, if the disk is full.
  void append(std::string line);

  /// If an editor or a sync tool has put another file in its place, goes on in that one, and adds the lines that
  /// it lacks. Throws std::runtime_error if the file itself was changed, since those lines are then gone.
  void follow_file();

 private:
  void open_file();
  void mend_last_line();
  void write_line(std::string line);

  std::filesystem::path path_;
  NoteSink note_;
  Descriptor folder_lock_;
  Descriptor file_;
  off_t size_ = 0;
  std::chrono::steady_clock::time_point last_sync_;
};

}  // namespace srank
