// Shares the evaluation of one part among threads. Slices are always added in order, so their number changes no
// result.
#include <cmath>
#include "kernel/support/parallel.hpp"
#include "kernel/tensor/part.hpp"

namespace srank {
namespace {

constexpr double least_parallel_work = 3e5;
constexpr Index tile_points = 32;
/// The multiply-adds between two looks at the clock: a twentieth of a second or so.
constexpr double work_between_polls = 5e8;
/// A slice must serve this many tiles to repay its trip to the cache. The clock is read between slices too.
constexpr double tiles_per_slice = 32;

void add_all_slices(const Part& part, const kernels::Batch& batch) {
  detail::share_out(
      part.slices(), [&](Index slice) { part.add_values(batch, slice); }, false);
}

kernels::Batch some_points(kernels::Batch batch, Index first, Index count) {
  batch.count = count;
  batch.points += first * batch.point_stride;
  batch.values += first;
  if (batch.gradients != nullptr) batch.gradients += first * batch.n;
  return batch;
}

template <class Add>
void share_points(const kernels::Batch& batch, Index threads, const Add& add) {
  const Index grain = batch.count >= 8 * tile_points * threads ? tile_points : tile_points / 4;
  const Index grains = (batch.count + grain - 1) / grain;
  // Several shares a thread, where there are points enough, so that a faster thread can take more.
  const Index shares =
      std::min(grains, threads * std::clamp<Index>(batch.count / (4 * tile_points * threads), 1, 16));
  const auto start_of = [&](Index share) { return std::min(batch.count, grains * share / shares * grain); };
  detail::share_out(shares, [&](Index share) {
    add(some_points(batch, start_of(share), start_of(share + 1) - start_of(share)));
  });
}

void share_slices(const Part& part, const kernels::Batch& batch) {
  const Index gradient_size = batch.gradients != nullptr ? batch.n * batch.count : 0;
  Matrix sums(batch.count + gradient_size, part.slices());
  detail::share_out(sums.cols(), [&](Index slice) {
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

Index threads_for(Index count, double cost) {
  const bool pays = static_cast<double>(count) * (cost + 50) >= least_parallel_work;
  return pays ? detail::free_threads() : 1;
}

void add_batch(const Part& part, const kernels::Batch& batch) {
  const Index threads = threads_for(batch.count, part.cost());
  if (threads == 1) return add_all_slices(part, batch);
  if (batch.count < 2 * tile_points * threads && part.slices() >= 2) return share_slices(part, batch);
  share_points(batch, threads, [&](const kernels::Batch& own) { add_all_slices(part, own); });
}

}  // namespace

kernels::Batch batch_of(double factor, const Points& points, Vector& values, Matrix* gradients) {
  return {points.rows(),
          points.cols(),
          points.data(),
          points.outerStride(),
          factor,
          values.data(),
          gradients != nullptr ? gradients->data() : nullptr};
}

void add_values(const Summand& summand, const Points& points, Vector& values, Matrix* gradients) {
  const Part& part = *summand.part;
  const kernels::Batch batch = batch_of(summand.factor.value, points, values, gradients);
  detail::WorkMeter::report(static_cast<double>(batch.count) * part.cost() * (gradients != nullptr ? 2 : 1));
  const double tiles = std::max(part.slices() > 1 ? tiles_per_slice : 1,
                                std::ceil(work_between_polls / ((part.cost() + part.n()) * tile_points)));
  const Index step = static_cast<Index>(tiles) * tile_points * detail::free_threads();
  for (Index first = 0; first < batch.count; first += step) {
    detail::Cutoff::poll();
    add_batch(part, some_points(batch, first, std::min(step, batch.count - first)));
  }
}

void add_radial_values(double factor, int d, const Points& points, Vector& values, Matrix* gradients) {
  if (points.cols() == 0) return;
  const kernels::Batch batch = batch_of(factor, points, values, gradients);
  const auto add = [&](const kernels::Batch& own) { kernels::add_radial({d}, own); };
  const Index threads = threads_for(batch.count, static_cast<double>(batch.n));
  if (threads == 1) return add(batch);
  share_points(batch, threads, add);
}

std::string vector_instructions() { return kernels::target_name(); }

}  // namespace srank
