// Univariate slice sampling (Neal 2003). Every kernel is reversible.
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

// Over-relaxation (Neal 2003, section 6): x is reflected in the middle of its slice,
// whose ends are found by bisection within (lower, upper). From any point that it can
// return, the search would find the same ends.
template <typename LogDensity>
double reflect_slice(const LogDensity& log_density, const double x, double lower,
                     double upper, Rng& rng) {
  constexpr int kMaxHalvings = 40;
  constexpr int kRefinements = 4;
  const double level = log_density(x) - rng.exponential();
  const auto inside = [&](const double value) { return log_density(value) > level; };
  for (int step = 0; step < kMaxHalvings && !inside((lower + upper) / 2); ++step) {
    (x > (lower + upper) / 2 ? lower : upper) = (lower + upper) / 2;
  }
  double left = lower;
  double right = upper;
  double stride = (upper - lower) / 2;
  for (int step = 0; step < kRefinements; ++step) {
    stride /= 2;
    if (!inside(left + stride)) left += stride;
    if (!inside(right - stride)) right -= stride;
  }
  const double candidate = left + right - x;
  return candidate > lower && candidate < upper && inside(candidate) ? candidate : x;
}

// Slice updates of a hyperparameter that alternates with the effects. Reflecting it about
// halves the time that the pair takes to mix. A reflection alone keeps its distance from
// the centre, so every eighth update is an ordinary one.
class Overrelaxed {
 public:
  // Call once before each round of updates.
  void advance() { reflects_ = ++rounds_ % 8 != 0; }

  template <typename LogDensity>
  double unit(const LogDensity& log_density, const double x, Rng& rng) const {
    return reflects_ ? reflect_slice(log_density, x, 0, 1, rng)
                     : slice_unit(log_density, x, rng);
  }

  template <typename LogDensity>
  double real(const LogDensity& log_density, const double x, const double width,
              Rng& rng) const {
    if (!reflects_) return slice_real(log_density, x, width, rng);
    const double lower = x - 12 * width * rng.uniform();
    return reflect_slice(log_density, x, lower, lower + 12 * width, rng);
  }

 private:
  unsigned rounds_ = 0;
  bool reflects_ = false;
};

}  // namespace lcar

#endif  // LCAR_MATH_SLICE_H_
