#include "kernel/loader/checked_norm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernel/support/text.hpp"
#include "kernel/tensor/decomposition.hpp"

namespace srank {
namespace {

/// Numbers that should be equal or in order may miss that by rounding.
constexpr double rounding_slack = 1 + 1e-9;
/// In bytes. A method's name stands in every record and table.
constexpr std::size_t longest_method = 200;

[[noreturn]] void refuse_from_norm(const std::string& fault) { throw std::runtime_error("the norm " + fault); }

Vector checked_point(const Vector& point, int n) {
  if (point.size() != n) refuse_from_norm(fmt::format("returned a point of length {}; n is {}", point.size(), n));
  if (!point.allFinite() || point.isZero(0)) refuse_from_norm("returned a point that is zero, NaN or infinite");
  return std::abs(point.norm() - 1) <= rounding_slack - 1 ? point : point.stableNormalized();
}

Measurement checked_measurement(Measurement found, int n, int d) {
  if (!(0 <= found.lower && found.lower <= found.value && found.value <= found.upper &&
        std::isfinite(found.value))) {
    refuse_from_norm(fmt::format("returned lower = {}, value = {}, upper = {}: not finite and in order",
                                 found.lower, found.value, found.upper));
  }
  if (found.evidence < Evidence::exact || found.evidence > Evidence::statistical)
    refuse_from_norm("returned an unknown kind of evidence");
  if (!(0 <= found.confidence && found.confidence <= 1))
    refuse_from_norm(fmt::format("returned the confidence {}; it must be from 0 to 1", found.confidence));
  if (found.evidence == Evidence::exact && found.upper > rounding_slack * found.lower)
    found.evidence = Evidence::bounds;
  if (found.point) found.point = checked_point(*found.point, n);
  if (found.decomposition) require_terms(*found.decomposition, n, "the norm returned");
  if (found.gradient && (found.gradient->n() != n || found.gradient->d() != d)) {
    refuse_from_norm(fmt::format("returned a gradient with n = {}, d = {} for a tensor with n = {}, d = {}",
                                 found.gradient->n(), found.gradient->d(), n, d));
  }
  found.method = shortened(std::move(found.method), longest_method);
  return found;
}

NormFacts checked_facts(NormFacts facts) {
  if (!(facts.hs_lower < infinity && facts.hs_upper > 0 && facts.hs_lower <= rounding_slack * facts.hs_upper)) {
    refuse_from_norm(
        fmt::format("states hs_lower = {} and hs_upper = {}, which no norm has", facts.hs_lower, facts.hs_upper));
  }
  if (facts.type2 && !(rounding_slack * *facts.type2 >= 1))
    refuse_from_norm(fmt::format("states type2 = {}; it must be at least 1", *facts.type2));
  if (facts.exponent && !(*facts.exponent >= 1))
    refuse_from_norm(fmt::format("states exponent = {}; it must be at least 1", *facts.exponent));
  // A least eigenvalue can come out just below 0. That is true, and says no more than 0.
  facts.hs_lower = std::max(0.0, facts.hs_lower);
  return facts;
}

class CheckedNorm final : public Norm {
 public:
  explicit CheckedNorm(std::shared_ptr<const Norm> norm) : norm_(std::move(norm)) {}

  Measurement measure(const NormRequest& request) const override {
    return checked_measurement(norm_->measure(request), request.tensor.n(), request.tensor.d());
  }

  NormFacts facts(int n, int d) const override { return checked_facts(norm_->facts(n, d)); }

  RankFloor rank_floor(const FloorRequest& request) const override {
    RankFloor floor = norm_->rank_floor(request);
    floor.rank = std::max<Index>(floor.rank, 0);
    floor.method = shortened(std::move(floor.method), longest_method);
    return floor;
  }

 private:
  std::shared_ptr<const Norm> norm_;
};

}  // namespace

std::shared_ptr<const Norm> with_checked_numbers(std::shared_ptr<const Norm> norm) {
  return std::make_shared<CheckedNorm>(std::move(norm));
}

}  // namespace srank
