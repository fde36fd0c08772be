#include "kernel/solve/search_proofs.hpp"

#include "kernel/solve/certify.hpp"

namespace srank {
namespace {

/// After its result, a search measures at most a few polished forms of it.
constexpr std::size_t most_kept_proofs = 3;
/// The check may measure twice, and from other random starts.
constexpr double check_over_search_time = 2.5;

bool has_shape_of(const proof::BoundProof& claim, const Tensor& f) {
  const int lift = f.d() % 2;
  const proof::BlockFlattening& layout = *claim.matrices.layout;
  return layout.n() == f.n() + lift && layout.d() == f.d() + lift + 2 * claim.level &&
         std::ssize(claim.matrices.entries) == 2 - lift;
}

}  // namespace

Measurement SearchProofs::measure(const NormRequest& request) const {
  using Clock = std::chrono::steady_clock;
  const auto began = Clock::now();
  Measurement found = norm_.measure(request);
  if (!(found.upper <= request.threshold)) return found;
  const proof::BoundProof* claim =
      found.certificate && found.certificate->bound ? &*found.certificate->bound : nullptr;
  if (claim != nullptr && claim->bound <= request.threshold && has_shape_of(*claim, f_)) {
    const std::scoped_lock lock(mutex_);
    kept_.emplace_front(found.certificate, request.unit);
    if (kept_.size() > most_kept_proofs) kept_.pop_back();
  } else {
    deadline_.reserve_for_check(check_over_search_time *
                                std::chrono::duration<double>(Clock::now() - began).count());
  }
  return found;
}

std::shared_ptr<const Certificate> SearchProofs::checked_for(const Decomposition& terms) const {
  const std::scoped_lock lock(mutex_);
  for (const auto& [certificate, unit] : kept_) {
    auto claim = certificate->scaled(unit).bound;
    if (!claim) continue;
    std::tie(claim->sign, claim->terms, claim->radial) = std::tuple(1, terms, 0);
    auto own = std::make_shared<const Certificate>(Certificate{.bound = std::move(claim)});
    if (!fault_of(*own, f_)) return own;
  }
  return nullptr;
}

}  // namespace srank
