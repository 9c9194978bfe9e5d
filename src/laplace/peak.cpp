#include "laplace/peak.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

constexpr double kDifference = 0.03;
constexpr double kMaxStep = 2;  // In any coordinate; also the largest standard deviation.

// Sets the axes from the curvature at the centre, and returns the gradient there.
Vector probe(const LogDensity& log_density, Peak& peak) {
  const Index size = peak.centre.size();
  const Matrix steps = kDifference * Matrix::Identity(size, size);
  LogDensity::Points points;
  for (Index i = 0; i < size; ++i) {
    points.emplace_back(peak.centre + steps.col(i));
    points.emplace_back(peak.centre - steps.col(i));
    for (Index j = 0; j < i; ++j)
      points.emplace_back(peak.centre + steps.col(i) + steps.col(j));
  }
  const Vector rises = log_density.each(points).array() - peak.log_density;
  Vector up(size);
  Vector down(size);
  Matrix curvature(size, size);
  for (Index i = 0, next = 0; i < size; ++i) {
    up[i] = rises[next++];
    down[i] = rises[next++];
    curvature(i, i) = -(up[i] + down[i]);
    for (Index j = 0; j < i; ++j) {
      curvature(i, j) = curvature(j, i) = up[i] + up[j] - rises[next++];
    }
  }
  const SymmetricEigen eigen(curvature / (kDifference * kDifference));
  const Vector sd = eigen.values.cwiseAbs().cwiseSqrt().cwiseInverse().cwiseMin(kMaxStep);
  peak.axes = eigen.vectors * sd.asDiagonal();
  return (up - down) / (2 * kDifference);
}

// Moves by `step`, or by the largest of its halves that goes uphill.
bool climb(const LogDensity& log_density, Vector step, Peak& peak) {
  step /= std::max(step.cwiseAbs().maxCoeff() / kMaxStep, 1.0);
  for (int halvings = 0; halvings < 8; ++halvings, step /= 2) {
    const double value = log_density(peak.centre + step);
    if (value > peak.log_density) {
      peak.centre += step;
      peak.log_density = value;
      return true;
    }
  }
  return false;
}

}  // namespace

Peak find_peak(const LogDensity& log_density, Vector start, const double tolerance) {
  constexpr int kMaxSteps = 100;
  const double value = log_density(start);
  Peak peak{std::move(start), {}, value};
  for (int steps = 0; steps < kMaxSteps && peak.centre.size() > 0; ++steps) {
    const Vector gradient = probe(log_density, peak);
    const Vector distance = peak.axes.transpose() * gradient;
    if (distance.norm() < tolerance) break;
    if (!climb(log_density, peak.axes * distance, peak)) break;
    // A short step in one variable lands on the mode, with the curvature unchanged.
    if (distance.size() == 1 && distance.norm() < 1 && peak.axes.norm() < 0.2) break;
  }
  return peak;
}

}  // namespace lcar
