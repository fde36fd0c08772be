#include <omp.h>

#include "kernel/support/cutoff.hpp"

namespace srank::detail {
namespace {

thread_local const Cutoff* innermost_cutoff = nullptr;

}  // namespace

Cutoff::Cutoff(std::function<bool()> is_due, bool is_deadline)
    : is_due_(std::move(is_due)),
      outer_(innermost_cutoff),
      deadline_(is_deadline ? this : (outer_ != nullptr ? outer_->deadline_ : nullptr)),
      level_(omp_get_level()) {
  innermost_cutoff = this;
}

Cutoff::~Cutoff() { innermost_cutoff = outer_; }

bool Cutoff::is_reached() {
  for (const Cutoff* cutoff = innermost_cutoff; cutoff != nullptr; cutoff = cutoff->outer_) {
    if (cutoff->is_due_()) return true;
  }
  return false;
}

void Cutoff::poll() {
  if (is_set() && is_reached()) throw OutOfTime{};
}

bool Cutoff::is_set() { return innermost_cutoff != nullptr && innermost_cutoff->level_ == omp_get_level(); }

const Cutoff* Cutoff::deadline() {
  return is_set() && omp_get_level() == 0 ? innermost_cutoff->deadline_ : nullptr;
}

}  // namespace srank::detail
