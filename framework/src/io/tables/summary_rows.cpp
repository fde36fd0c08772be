#include "io/tables/summary_rows.hpp"

#include <cmath>
#include <numbers>
#include <optional>

#include "io/tables/suspicion.hpp"

namespace srank {
namespace {

/// A row of totals leaves about this share of its columns to other formulas.
constexpr double chance_of_other_formula = 0.1;
/// How many samples show a column's digits, and how many whether two columns move together.
constexpr double rows_for_digits = 6;
constexpr Index rows_for_correlation = 200;
/// With how many of the matching columns before it a column is compared.
constexpr Index neighbours = 4;

class RunningTotals {
 public:
  explicit RunningTotals(const Matrix& values)
      : values_(values),
        counts_(Vector::Zero(values.rows())),
        sums_(counts_),
        squares_(counts_),
        units_(Vector::Ones(values.rows())) {}

  /// Takes the next sample into the totals.
  void advance() {
    for (Index i = 0; i < values_.rows(); ++i) {
      const double value = values_(i, next_);
      if (std::isnan(value)) continue;
      counts_[i] += 1;
      sums_[i] += value;
      squares_[i] += value * value;
      if (counts_[i] <= rows_for_digits) units_[i] = std::min(units_[i], last_digit_unit(value));
    }
    ++next_;
  }

  double chance_of_next() const {
    std::vector<Match> matches;
    double log_chance = 0;
    for (Index i = 0; i < values_.rows(); ++i) {
      if (std::isnan(values_(i, next_)) || !(deviation(i) > 0)) continue;
      const auto match = match_in(i);
      log_chance +=
          match ? independence(i, matches) * std::log(match->chance) : -std::log(chance_of_other_formula);
      if (match) matches.push_back(*match);
    }
    const double chance = std::exp(log_chance);
    return chance < chance_to_note && !has_twin(matches) ? chance : 1;
  }

 private:
  struct Match {
    Index variable;
    double target;
    double window;
    double chance;
  };

  double mean(Index i) const { return sums_[i] / counts_[i]; }
  double deviation(Index i) const { return std::sqrt(squares_[i] / counts_[i] - mean(i) * mean(i)); }

  /// Nothing if the next number of variable i is neither its sum nor its mean.
  std::optional<Match> match_in(Index i) const {
    const double value = values_(i, next_);
    const double unit = units_[i];
    const double own_rounding = std::min(unit, last_digit_unit(value)) / 2;
    for (const double scale : {counts_[i], 1.0}) {
      // A spreadsheet adds up the numbers before it rounds them for the file.
      const double slack = own_rounding + scale * (unit + 1e-12 * std::sqrt(squares_[i])) / std::sqrt(counts_[i]);
      const double miss = std::abs(value - scale * mean(i));
      if (!(miss <= slack)) continue;
      const double window = std::max(miss, own_rounding);
      // Cauchy's density, whose tails suit any data. Either of the two targets would have done.
      const double density =
          1 / (std::numbers::pi * deviation(i) * (1 + std::pow((value - mean(i)) / deviation(i), 2)));
      return Match{i, scale * mean(i), window, 2 * std::min(1.0, 2 * window * density)};
    }
    return std::nullopt;
  }

  /// 1 less the squared correlation: a match in a column that follows another one says nothing new.
  double independence(Index i, const std::vector<Match>& matches) const {
    const auto direction = [&](Index variable) -> Vector {
      const auto last = values_.row(variable).head(next_).tail(std::min(next_, rows_for_correlation)).array();
      return Vector(last.isNaN().select(0, last - mean(variable)).transpose()).normalized();
    };
    double share = 1;
    for (Index k = std::max<Index>(std::ssize(matches) - neighbours, 0); k < std::ssize(matches); ++k)
      share = std::min(share, 1 - std::pow(direction(i).dot(direction(matches[k].variable)), 2));
    return share;
  }

  /// Whether an earlier sample matches too, as happens where columns are mostly 0.
  bool has_twin(const std::vector<Match>& matches) const {
    for (Index sample = 0; sample < next_; ++sample) {
      const auto fits = [&](const Match& match) {
        return std::abs(values_(match.variable, sample) - match.target) <= match.window;
      };
      if (std::all_of(matches.begin(), matches.end(), fits)) return true;
    }
    return false;
  }

  const Matrix& values_;
  Index next_ = 0;
  Vector counts_;
  Vector sums_;
  Vector squares_;
  /// Of the last digit.
  Vector units_;
};

}  // namespace

Vector chances_of_summary(const Matrix& values, Index first) {
  Vector chances(values.cols() - first);
  RunningTotals totals(values);
  for (Index sample = 0; sample < values.cols(); ++sample, totals.advance()) {
    if (sample >= first) chances[sample - first] = totals.chance_of_next();
  }
  return chances;
}

}  // namespace srank
