// Univariate slice sampling (Neal 2003). Both kernels are reversible.
#ifndef LCAR_MATH_SLICE_H_
#define LCAR_MATH_SLICE_H_

#include "math/random.h"

namespace lcar {

// A point of (lower, upper) above `level`, by shrinking the interval towards x.
// The bound on the steps is reached only if the density at x is not finite.
template <typename LogDensity>
double shrink_slice(const LogDensity& log_density, const double x, const double level,
                    double lower, double upper, Rng& rng) {
  for (int step = 0; step < 200; ++step) {
    const double candidate = lower + (upper - lower) * rng.uniform();
    if (log_density(candidate) > level) return candidate;
    (candidate < x ? lower : upper) = candidate;
  }
  return x;
}

// One update of x in (0, 1). It starts from the whole interval, so it needs no
// tuning and can cross between modes.
template <typename LogDensity>
double slice_unit(const LogDensity& log_density, const double x, Rng& rng) {
  return shrink_slice(log_density, x, log_density(x) - rng.exponential(), 0, 1, rng);
}

// One update of x on the real line, stepping out by `width`.
template <typename LogDensity>
double slice_real(const LogDensity& log_density, const double x, const double width,
                  Rng& rng) {
  constexpr int kSteps = 32;
  const double level = log_density(x) - rng.exponential();
  double lower = x - width * rng.uniform();
  double upper = lower + width;
  int left = static_cast<int>(kSteps * rng.uniform());
  int right = kSteps - 1 - left;
  for (; left > 0 && log_density(lower) > level; --left) lower -= width;
  for (; right > 0 && log_density(upper) > level; --right) upper += width;
  return shrink_slice(log_density, x, level, lower, upper, rng);
}

}  // namespace lcar

#endif  // LCAR_MATH_SLICE_H_
