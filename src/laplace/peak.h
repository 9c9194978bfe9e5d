// The mode and curvature of a smooth log-density of a few variables.
#ifndef LCAR_LAPLACE_PEAK_H_
#define LCAR_LAPLACE_PEAK_H_

#include "laplace/log_density.h"

namespace lcar {

struct Peak {
  Vector at(const Vector& z) const { return centre + axes * z; }

  // The logarithm of the mass, were the density Gaussian, up to a constant.
  double log_mass() const {
    return log_density + axes.colwise().norm().array().log().sum();
  }
  // The reverse of at().
  Vector standardise(const Vector& theta) const {
    return (axes.transpose() * (theta - centre))
        .cwiseQuotient(axes.colwise().squaredNorm().transpose());
  }

  // The log-density at(z), less the peak's.
  LogDensity rise(const LogDensity& of) const {
    return of.through([this](const Vector& z) { return at(z); }, log_density);
  }

  Vector centre;
  Matrix axes;  // Each column is one standard deviation along a principal axis.
  double log_density = 0;
};

// Newton's method on finite differences. It stops within about `tolerance` standard
// deviations of the mode.
Peak find_peak(const LogDensity& log_density, Vector start, double tolerance);

}  // namespace lcar

#endif  // LCAR_LAPLACE_PEAK_H_
