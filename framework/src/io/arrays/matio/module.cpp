#include <matio.h>

#include <algorithm>
#include <memory>
#include <mutex>

#include "io/arrays/matio/bridge.hpp"

namespace srank::matio {
namespace {

using File = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Stored = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio has one log for the process, and HDF5 need not be safe for threads. So one call runs at a time.
std::mutex matio_mutex;
/// matio reports some faults only to its log, and then goes on. An early end of the file is a mere warning.
bool has_complained = false;

File open_file(const char* path, bool for_writing) {
  has_complained = false;
  Mat_LogInitFunc("srank", [](int level, auto* /*message, const in later versions*/) {
    has_complained = has_complained || level <= MATIO_LOG_LEVEL_WARNING;
  });
  return {for_writing ? Mat_CreateVer(path, "MATLAB 5.0 MAT-file, written by srank", MAT_FT_MAT5)
                      : Mat_Open(path, MAT_ACC_RDONLY),
          Mat_Close};
}

// Of a version 7.3 file that Python wrote, matio reads the class "double" one letter short, and gives no class.
// MATLAB's objects have none either, but they are stored as one row or column.
void assume_double(matvar_t& stored) {
  if (stored.class_type != MAT_C_EMPTY || stored.dims == nullptr ||
      std::count(stored.dims, stored.dims + stored.rank, 1) > 0)
    return;
  stored.class_type = MAT_C_DOUBLE;
  stored.data_type = MAT_T_DOUBLE;
}

Variable described(matvar_t& stored) {
  assume_double(stored);
  Variable variable{stored.name != nullptr ? stored.name : ""};
  if (stored.dims != nullptr) variable.shape.assign(stored.dims, stored.dims + stored.rank);
  variable.is_complex = stored.isComplex != 0;
  if (stored.class_type < MAT_C_DOUBLE || stored.class_type > MAT_C_UINT64) return variable;
  // The integer classes alternate between signed and unsigned.
  variable.kind =
      stored.class_type <= MAT_C_SINGLE ? 'f' : ((stored.class_type - MAT_C_INT8) % 2 == 0 ? 'i' : 'u');
  variable.bytes = static_cast<int>(Mat_SizeOfClass(stored.class_type));
  if (stored.data != nullptr && !variable.is_complex)
    variable.data = {static_cast<const char*>(stored.data), stored.nbytes};
  return variable;
}

bool list(const char* path, const Visit& visit) {
  const std::scoped_lock lock(matio_mutex);
  const File file = open_file(path, false);
  if (!file) return false;
  while (const Stored stored{Mat_VarReadNextInfo(file.get()), Mat_VarFree}) visit(described(*stored));
  return true;
}

bool read(const char* path, const char* name, const Visit& visit) {
  const std::scoped_lock lock(matio_mutex);
  const File file = open_file(path, false);
  const Stored stored(file ? Mat_VarReadInfo(file.get(), name) : nullptr, Mat_VarFree);
  has_complained = false;
  if (stored) assume_double(*stored);
  if (!stored || Mat_VarReadDataAll(file.get(), stored.get()) != 0 || has_complained) return false;
  visit(described(*stored));
  return true;
}

bool write(const char* path, const std::vector<Variable>& variables) {
  const std::scoped_lock lock(matio_mutex);
  File file = open_file(path, true);
  if (!file) return false;
  for (const Variable& variable : variables) {
    std::vector<std::size_t> sides(variable.shape.begin(), variable.shape.end());
    const Stored stored(
        Mat_VarCreate(variable.name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, static_cast<int>(sides.size()),
                      sides.data(), const_cast<char*>(variable.data.data()), MAT_F_DONT_COPY_DATA),
        Mat_VarFree);
    if (!stored || Mat_VarWrite(file.get(), stored.get(), MAT_COMPRESSION_NONE) != 0) return false;
  }
  return Mat_Close(file.release()) == 0 && !has_complained;
}

}  // namespace
}  // namespace srank::matio

extern "C" __attribute__((visibility("default")))
const srank::matio::Bridge srank_matio{srank::matio::list, srank::matio::read, srank::matio::write};
