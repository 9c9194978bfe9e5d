// A covariance matrix, in coordinates that vary freely.
#ifndef LCAR_FUSION_FREE_COVARIANCE_H_
#define LCAR_FUSION_FREE_COVARIANCE_H_

#include <functional>

#include "math/random.h"

namespace lcar::fusion {

struct FreeCovariance {
  // A random start, with standard deviations somewhat below the `spreads`.
  FreeCovariance(const Vector& spreads, Rng& rng);

  Matrix matrix() const;
  void assign(const Matrix& covariance);  // The reverse.
  // The log density of the partial correlations, if the correlation matrix is uniform.
  double log_jacobian() const;
  // Slice samples each coordinate. log_density() reads them from this object, and `width`
  // is for the log standard deviations.
  void update(const std::function<double()>& log_density, double width, Rng& rng);

  Vector log_sd;
  Matrix partial;  // The canonical partial correlations, below the diagonal.
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_FREE_COVARIANCE_H_
