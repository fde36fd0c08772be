// The one way to do a job, and what comes of it.
#pragma once

#include <exception>
#include <variant>

#include "api/job.hpp"

namespace srank {

/// A run that ended without numbers.
struct Failure {
  Status status;
  std::string message;
  /// What was thrown, if that happened in this process.
  std::exception_ptr error{};
};

/// Of Task::approx.
struct Approximation : Solution {
  /// Why there is no recovery, though the true terms are known.
  std::string why_no_recovery{};
};

/// Of Task::verify.
struct Verification : Result {
  /// If not, only the distance is checked, and the terms say nothing of the rank.
  bool is_sum_of_powers = true;
};

/// Of Task::norm and Task::maximize.
struct Measured {
  Measurement interval;
  std::optional<double> type2{};
  bool is_cut_short = false;
  double seconds = 0;
};

struct Outcome {
  std::variant<Failure, Approximation, Verification, Measured, CertificateCheck> answer;
  /// Null if the run failed before it had its tensor.
  std::shared_ptr<const RunInput> input{};
  std::map<std::string, double> metrics{};
};

using OutcomeSink = std::function<void(const Outcome&)>;

struct Hooks {
  /// True after Ctrl-C or SIGTERM; may be empty.
  Interrupted interrupted{};
  std::function<void(Index, double)> progress = [](Index, double) {};
  /// A sweep's, in seconds.
  double timeout = infinity;
  /// With keep_trying: hears of each better result, from any thread but one at a time. May be empty.
  OutcomeSink improved{};
};

/// Never throws: what goes wrong, in a plugin or elsewhere, is told by the outcome.
SRANK_API Outcome run_job(const Job& job, const Hooks& hooks = {});

/// The kernel's verdict on a certificate, with what it claims.
SRANK_API CertificateCheck check_certificate(const OfferedCertificate& offered, const Tensor& tensor);

}  // namespace srank
