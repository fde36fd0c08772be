#include "orbit.hpp"

#include <algorithm>
#include <cmath>

namespace srank::plugins {
namespace {

/// Numbers of about 1 that differ by less differ by rounding.
constexpr double same = 1e-10;
/// How many elements are tried as additions to a stabiliser.
constexpr int stabiliser_tries = 40;

Vector image_of(const SignedPermutation& g, const Vector& vector) {
  Vector image(vector.size());
  g.move(vector.data(), image.data());
  return image;
}

Vector mean_image(const std::vector<const SignedPermutation*>& elements, const Vector& vector) {
  Vector sum = Vector::Zero(vector.size());
  Vector image(vector.size());
  for (const SignedPermutation* g : elements) {
    g->move(vector.data(), image.data());
    sum += image;
  }
  return sum / static_cast<double>(elements.size());
}

std::vector<const SignedPermutation*> moving_little(const Group& group, const Vector& vector, double cosine) {
  std::vector<const SignedPermutation*> elements;
  const double most = 2 * (1 - cosine);
  for (const SignedPermutation& g : group.elements) {
    double square = 0;  // of the distance moved; most elements pass the limit at once
    for (int i = 0; i < g.n() && square < most; ++i) {
      const int pole = g.images[i];
      const double shift = SignedPermutation::sign_of(pole) * vector[i] - vector[SignedPermutation::axis_of(pole)];
      square += shift * shift;
    }
    if (square < most) elements.push_back(&g);
  }
  return elements;
}

/// The sum of the vector's images under the powers of g, which g keeps.
Vector sum_over_cycle(const SignedPermutation& g, const Vector& vector) {
  Vector sum = vector;
  for (Vector image = image_of(g, vector); (image - vector).norm() > same; image = image_of(g, image))
    sum += image;
  return sum;
}

}  // namespace

Vector Orbit::projected(const Vector& other) const { return mean_image(stabiliser, other); }

Matrix Orbit::images() const {
  Matrix columns(vector.size(), size());
  for (Index i = 0; i < size(); ++i) cosets[i]->move(vector.data(), &columns(0, i));
  return columns;
}

Orbit orbit_of(const Group& group, Vector vector) {
  Orbit orbit{std::move(vector)};
  // Each move can bring further images near.
  for (std::size_t before = 0; before == 0 || orbit.stabiliser.size() > before;) {
    before = orbit.stabiliser.size();
    orbit.stabiliser = moving_little(group, orbit.vector, twin_cosine);
    orbit.vector = orbit.projected(orbit.vector).normalized();
  }
  // Images are told apart by their inner product with a vector in general position.
  const Vector probe = Random(0).normal(orbit.vector.size(), 1);
  std::vector<std::pair<double, const SignedPermutation*>> places;
  for (const SignedPermutation& g : group.elements) {
    const double place = image_of(g, orbit.vector).dot(probe);
    places.emplace_back(group.scalars == 2 ? std::abs(place) : place, &g);
  }
  std::sort(places.begin(), places.end());
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (i == 0 || places[i].first - places[i - 1].first > same) orbit.cosets.push_back(places[i].second);
  }
  return orbit;
}

Orbit random_orbit(const Group& group, Index wanted, Random& random) {
  Vector vector = random.sphere(group.elements[0].n(), 1);
  std::vector<const SignedPermutation*> keeping;
  Index size = group.order();
  for (int attempt = 0; attempt < stabiliser_tries && size > wanted; ++attempt) {
    const SignedPermutation& g = group.elements[random_below(random, std::ssize(group.elements))];
    Vector kept = sum_over_cycle(g, vector);
    if (kept.norm() < std::sqrt(same)) continue;
    kept.normalize();
    const auto keeps = [&](const SignedPermutation* h) { return (image_of(*h, kept) - kept).norm() < same; };
    if (!std::ranges::all_of(keeping, keeps)) continue;
    vector = std::move(kept);
    keeping.push_back(&g);
    size = group.order() / std::ssize(moving_little(group, vector, 1 - same));
  }
  return orbit_of(group, std::move(vector));
}

}  // namespace srank::plugins
