// The software and the machine behind a result.
#pragma once

#include <filesystem>

#include "io/json.hpp"

namespace srank {

const std::string& host_name();

/// The running program's file.
std::filesystem::path program_path();

/// A digest of the program and the kernel. Both have a hand in every number.
const std::string& framework_build();

Json describe_versions();
Json describe_hardware();

}  // namespace srank
