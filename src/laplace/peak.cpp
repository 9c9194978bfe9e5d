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
  const auto rise = [&](const Vector& direction) {
    return log_density(peak.centre + kDifference * direction) - peak.log_density;
  };
  const Matrix unit = Matrix::Identity(size, size);
  Vector up(size);
  Vector down(size);
  Matrix curvature(size, size);
  for (Index i = 0; i < size; ++i) {
    up[i] = rise(unit.col(i));
    down[i] = rise(-unit.col(i));
    curvature(i, i) = -(up[i] + down[i]);
    for (Index j = 0; j < i; ++j) {
      curvature(i, j) = curvature(j, i) = up[i] + up[j] - rise(unit.col(i) + unit.col(j));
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
