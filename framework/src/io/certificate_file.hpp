// Certificates as .npz files. docs/certificates.md has the format.
#pragma once

#include <filesystem>

#include "io/input.hpp"
#include "kernel/checks/certificate.hpp"

namespace srank {

void write_certificate_file(const Certificate& certificate, const Tensor& tensor,
                            const std::filesystem::path& path);

/// What read_certificate throws for a file that is whole, but about tensors of another shape.
class OtherShape : public InputError {
 public:
  using InputError::InputError;
};

/// Throws InputError unless it has a claim, and each array has the size that this tensor's shape calls for.
Certificate read_certificate(std::string_view bytes, const Tensor& tensor, const Source& source);

}  // namespace srank
