#include "toolkit/bounds/gram_search.hpp"

#include <algorithm>
#include <cmath>
#include <srank/toolkit/linalg.hpp>
#include <srank/toolkit/minimize.hpp>

#include "kernel/support/lapack.hpp"

namespace srank::proof {
namespace {

/// A score this many smoothings from the level has the weight 0 or 1, up to rounding.
constexpr double weight_reach = 36;
constexpr int level_bisections = 36;
/// A lighter score is left out of the gradient, which saves its eigenvector.
constexpr double least_weight = 1e-7;
constexpr std::size_t judged_steps = 3;

/// The largest w's + smoothing times the entropy of w, over weights from 0 to 1 that add up to the count.
struct SmoothSum {
  Vector weights;
  double value;

  SmoothSum(const Vector& scores, const Vector& sorted, Index count, double smoothing) {
    const auto weights_at = [&](double level) -> Vector {
      return (1 + ((level - scores.array()) / smoothing).min(2 * weight_reach).exp()).inverse();
    };
    const double middle = (sorted[count - 1] + sorted[count]) / 2;
    double low = middle - weight_reach * smoothing;
    double high = middle + weight_reach * smoothing;
    for (int i = 0; i < level_bisections; ++i) {
      const double level = (low + high) / 2;
      (weights_at(level).sum() > static_cast<double>(count) ? low : high) = level;
    }
    weights = weights_at(low);
    const Eigen::ArrayXd excess = (scores.array() - low) / smoothing;
    value = static_cast<double>(count) * low + smoothing * (excess.max(0) + (-excess.abs()).exp().log1p()).sum();
  }
};

/// One block's scores, and their gradients.
class ScoredBlock {
 public:
  ScoredBlock(Matrix block, bool is_square, Scores scores)
      : squares_eigenvalues_(is_square && scores == Scores::squared_singular_values),
        wide_(is_square ? Matrix() : block),
        system_(is_square ? std::move(block) : toolkit::outer_products(wide_, wide_)) {}

  Vector scores() const { return squares_eigenvalues_ ? Vector(system_.values().cwiseAbs2()) : system_.values(); }

  Matrix slope(const Eigen::Ref<const Vector>& weights) const {
    std::vector<Index> heavy;
    for (Index i = 0; i < weights.size(); ++i) {
      if (weights[i] > least_weight) heavy.push_back(i);
    }
    const Matrix vectors = system_.vectors(heavy);
    Matrix weighted = vectors;
    for (Index i = 0; i < vectors.cols(); ++i)
      weighted.col(i) *= weights[heavy[i]] * (squares_eigenvalues_ ? 2 * system_.values()[heavy[i]] : 1);
    Matrix slope = toolkit::outer_products(weighted, vectors);
    return wide_.size() > 0 ? Matrix(2 * toolkit::product(slope, wide_)) : slope;
  }

 private:
  bool squares_eigenvalues_;
  /// The block itself, if it is not square.
  Matrix wide_;
  lapack::PartialEigensystem system_;
};

class StageObjective final : public toolkit::Objective {
 public:
  StageObjective(const Blocks& layout, const Family& family, const Stage& stage, const Watcher& is_enough,
                 Budget& budget)
      : layout_(layout), family_(family), stage_(stage), is_enough_(is_enough), budget_(budget) {}

  toolkit::Score evaluate(Matrix& point, Matrix& gradient) override {
    const Vector at = point;
    const double value = look_at(at);
    gradient = family_.gradient(at, last_.slope);
    // No step can better minus infinity, so the minimisation ends at once. Otherwise `is_over` ends it.
    return {.value = is_enough_(at, last_) ? -infinity : value, .error = 1};
  }

  /// Only the first step goes by this scale. L-BFGS then learns its own.
  Matrix precondition(const Matrix& direction) override { return first_step_ * direction; }

  /// Asked once before each step.
  bool is_over() {
    lowest_values_.push_back(lowest_value_);
    if (!budget_.allows(step_cost_)) return true;
    if (lowest_values_.size() <= judged_steps) return false;
    const double gain = lowest_values_[lowest_values_.size() - 1 - judged_steps] - lowest_value_;
    return gain <=
           stage_.settled_share * (last_.sum - last_.estimate) + (last_.sum - stage_.goal) / stage_.patience;
  }

  SpectralSum take_last() { return std::move(last_); }

 private:
  /// The blocks of all the matrices are counted together.
  Index count_blocks() const { return entries_.size() / layout_.size * layout_.count; }

  Matrix block_of(const Eigen::Ref<const Vector>& entries, Index i) const {
    return layout_.block(entries.segment(i / layout_.count * layout_.size, layout_.size), i % layout_.count);
  }

  void set_block_of(Vector& entries, Index i, const Matrix& block) const {
    layout_.set_block(entries.segment(i / layout_.count * layout_.size, layout_.size), i % layout_.count, block);
  }

  /// Fills `last_`, and returns the smooth sum.
  double look_at(const Vector& point) {
    entries_ = family_.entries(point);
    step_cost_ = layout_.step_cost * static_cast<double>(entries_.size()) / static_cast<double>(layout_.size);
    budget_.work -= step_cost_;

    std::vector<ScoredBlock> blocks;
    std::vector<double> all;
    std::vector<Index> starts{0};
    for (Index i = 0; i < count_blocks(); ++i) {
      blocks.emplace_back(block_of(entries_, i), layout_.are_symmetric, stage_.scores);
      for (const double score : blocks.back().scores()) all.push_back(score);
      starts.push_back(std::ssize(all));
    }
    const Vector scores = Vector::Map(all.data(), std::ssize(all));
    std::sort(all.begin(), all.end(), std::greater<>());
    last_.scores = Vector::Map(all.data(), std::ssize(all));
    const SmoothSum smooth(scores, last_.scores, stage_.count, stage_.smoothing);

    last_.slope.resize(entries_.size());
    for (Index i = 0; i < std::ssize(blocks); ++i) {
      set_block_of(last_.slope, i, blocks[i].slope(smooth.weights.segment(starts[i], starts[i + 1] - starts[i])));
    }
    last_.penalty = family_.penalty(point);
    last_.sum = last_.scores.head(stage_.count).sum() + last_.penalty;
    last_.estimate = smooth.weights.dot(scores) + last_.penalty;
    // About the inverse of the curvature: that of the weights, or that of a square.
    first_step_ = stage_.scores == Scores::eigenvalues ? stage_.smoothing / smooth.weights.squaredNorm() : 0.25;
    lowest_value_ = std::min(lowest_value_, smooth.value + last_.penalty);
    return smooth.value + last_.penalty;
  }

  const Blocks& layout_;
  const Family& family_;
  const Stage& stage_;
  const Watcher& is_enough_;
  Budget& budget_;
  double step_cost_ = 0;
  double first_step_ = 1;
  Vector entries_;
  SpectralSum last_;
  double lowest_value_ = infinity;
  std::vector<double> lowest_values_;
};

}  // namespace

Blocks blocks_of(const BlockFlattening& layout) {
  return {layout.size(),
          layout.blocks(),
          layout.is_square(),
          step_cost(layout.labels()),
          std::bind_front(&BlockFlattening::block, &layout),
          std::bind_front(&BlockFlattening::set_block, &layout)};
}

Blocks square_block(Index side) {
  const auto rows = static_cast<double>(side);
  return {side * side,
          1,
          false,
          step_cost_of_block(rows, rows),
          [side](const Eigen::Ref<const Vector>& entries, Index) {
            return Matrix(Matrix::Map(entries.data(), side, side));
          },
          [](Eigen::Ref<Vector> entries, Index, const Matrix& block) {
            entries = Vector::Map(block.data(), block.size());
          }};
}

SpectralSum descend(const Blocks& layout, const Family& family, const Stage& stage, Vector& point,
                    const Watcher& is_enough, Budget& budget) {
  StageObjective objective(layout, family, stage, is_enough, budget);
  Matrix moving = point;
  toolkit::minimize(objective, moving, {.patience = infinity, .interrupted = [&] { return objective.is_over(); }});
  point = moving;
  return objective.take_last();
}

}  // namespace srank::proof
