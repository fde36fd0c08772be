// Shares the evaluation of one part among threads. Slices are always added in order, so their number changes no
// result.
#include <srank/detail/parallel.hpp>
#include "tensor/part.hpp"

namespace srank {
namespace {

constexpr double least_parallel_work = 3e5;
constexpr Index tile_points = 32;

void add_all_slices(const Part& part, const kernels::Batch& batch) {
  for (Index slice = 0; slice < part.slices(); ++slice) part.add_values(batch, slice);
}

template <class Add>
void share_points(const kernels::Batch& batch, Index threads, const Add& add) {
  const Index grain = batch.count >= 8 * tile_points * threads ? tile_points : tile_points / 4;
  const Index grains = (batch.count + grain - 1) / grain;
  // Several shares a thread, where there are points enough, so that a faster thread can take more.
  const Index shares =
      std::min(grains, threads * std::clamp<Index>(batch.count / (4 * tile_points * threads), 1, 16));
  const auto start_of = [&](Index share) { return std::min(batch.count, grains * share / shares * grain); };
  share_out(shares, [&](Index share) {
    const Index first = start_of(share);
    kernels::Batch own = batch;
    own.count = start_of(share + 1) - first;
    own.points += first * batch.point_stride;
    own.values += first;
    if (own.gradients != nullptr) own.gradients += first * batch.n;
    add(own);
  });
}

void share_slices(const Part& part, const kernels::Batch& batch) {
  const Index gradient_size = batch.gradients != nullptr ? batch.n * batch.count : 0;
  Matrix sums(batch.count + gradient_size, part.slices());
  share_out(sums.cols(), [&](Index slice) {
    kernels::Batch own = batch;
    own.values = sums.col(slice).setZero().data();
    if (own.gradients != nullptr) own.gradients = own.values + batch.count;
    part.add_values(own, slice);
  });
  for (const auto& sum : sums.colwise()) {
    Vector::Map(batch.values, batch.count) += sum.head(batch.count);
    Vector::Map(batch.gradients, gradient_size) += sum.tail(gradient_size);
  }
}

kernels::Batch batch_of(double factor, const Points& points, Vector& values, Matrix* gradients) {
  return {points.rows(),
          points.cols(),
          points.data(),
          points.outerStride(),
          factor,
          values.data(),
          gradients != nullptr ? gradients->data() : nullptr};
}

Index threads_for(Index count, double cost) {
  const bool pays = static_cast<double>(count) * (cost + 50) >= least_parallel_work;
  return pays ? free_threads() : 1;
}

}  // namespace

void add_values(const Summand& summand, const Points& points, Vector& values, Matrix* gradients) {
  if (points.cols() == 0) return;
  const Part& part = *summand.part;
  const kernels::Batch batch = batch_of(summand.factor, points, values, gradients);
  const Index threads = threads_for(batch.count, part.cost());
  if (threads == 1) return add_all_slices(part, batch);
  if (batch.count < 2 * tile_points * threads && part.slices() >= 2) return share_slices(part, batch);
  share_points(batch, threads, [&](const kernels::Batch& own) { add_all_slices(part, own); });
}

void add_radial_values(double factor, int d, const Points& points, Vector& values, Matrix* gradients) {
  if (points.cols() == 0) return;
  const kernels::Batch batch = batch_of(factor, points, values, gradients);
  const auto add = [&](const kernels::Batch& own) { kernels::add_radial({d}, own); };
  const Index threads = threads_for(batch.count, static_cast<double>(batch.n));
  if (threads == 1) return add(batch);
  share_points(batch, threads, add);
}

}  // namespace srank
