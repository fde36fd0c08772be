// The kernel's check, which alone decides a run's status.
#pragma once

#include "kernel/solve/solve.hpp"

namespace srank {

/// The absolute tolerance. A relative one is known only as well as the tensor's norm, so it has two ends:
/// `ok` is safe below the lower, and `unmet` and the floor above the upper.
class Tolerance {
 public:
  /// Measures the tensor if the problem's tolerance is relative.
  Tolerance(const Problem& problem, const Norm& norm, Deadline& deadline);

  double lower() const { return ends().lower; }
  double upper() const { return ends().upper; }
  /// The tensor's norm, for a relative tolerance.
  const std::optional<Measurement>& size() const { return size_; }
  /// False if time ran out before anything was known of that norm.
  bool is_known() const { return is_known_; }

  /// Measures the tensor more closely if that could settle the comparison with this error. Returns whether it did.
  bool sharpen(const Measurement& error, Deadline& deadline);
  /// Works long for close, proved ends of that norm. What was known stands if there are none.
  void prove(Deadline& deadline);

 private:
  Interval ends() const;
  /// Returns whether it told more.
  bool take(std::optional<Measurement> closer);

  const Problem& problem_;
  const Norm& norm_;
  std::optional<Measurement> size_;
  bool is_known_ = true;
};

enum class Rigor { usual, prove };

/// Measures the residual afresh, and fills in the status, the message, epsilon, the error and the tensor's norm.
/// `checked` has a bound on the residual's L_inf norm that has passed its check. It stands if no closer one is
/// found.
void grade(Solution& solution, const Problem& problem, const Norm& norm, const Tensor& residual,
           Tolerance& tolerance, Deadline& deadline, Rigor rigor,
           const std::shared_ptr<const Certificate>& checked = nullptr);

/// Whether a graded solution's error is proved to lie on one side of epsilon.
bool is_proved(const Solution& solution);

/// Grades a graded solution again, with much more work. Its error changes only for the better.
void prove_error(Solution& solution, const Problem& problem, const Norm& norm, const Tensor& residual,
                 Tolerance& tolerance, Deadline& deadline);

/// The width that the check is content with, where epsilon lies outside its interval.
inline constexpr double check_accuracy = 0.05;

}  // namespace srank
