#include <srank/tensor.hpp>

namespace srank {

void Decomposition::append(double weight, const Vector& vector) {
  const Index last = rank();
  weights.conservativeResize(last + 1);
  vectors.conservativeResize(vector.size(), last + 1);
  weights[last] = weight;
  vectors.col(last) = vector;
}

Decomposition Decomposition::subset(const std::vector<Index>& positions) const {
  return {weights(positions), vectors(Eigen::indexing::all, positions)};
}

Decomposition Decomposition::nonzero() const {
  std::vector<Index> kept;
  for (Index i = 0; i < rank(); ++i) {
    if (weights[i] != 0) kept.push_back(i);
  }
  return subset(kept);
}

Decomposition Decomposition::extended(const Matrix& more) const {
  if (rank() == 0) return {Vector::Zero(more.cols()), more};
  if (more.cols() == 0) return *this;
  if (more.rows() != vectors.rows()) throw InputError("the vectors to add have another length than the terms'");
  Decomposition all{Vector::Zero(rank() + more.cols()), Matrix(more.rows(), rank() + more.cols())};
  all.weights.head(rank()) = weights;
  all.vectors << vectors, more;
  return all;
}

}  // namespace srank
