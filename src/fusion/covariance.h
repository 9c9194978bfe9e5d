// The covariance C between pollutants, and its updates.
#ifndef LCAR_FUSION_COVARIANCE_H_
#define LCAR_FUSION_COVARIANCE_H_

#include "fusion/free_covariance.h"
#include "fusion/model.h"

namespace lcar::fusion {

// Residuals that share a pattern: their number, and the sum of r r' / sigma_t^2.
struct Scatter {
  int rows = 0;
  Matrix sum;
};

// C is slice sampled with the missing readings integrated out, so mixing does
// not slow as the share of rows with every pollutant falls.
class Covariance {
 public:
  Covariance(const Model& model, Rng& rng);

  Matrix matrix() const { return free_.matrix(); }

  // `scatter` is by pattern.
  void update(const std::vector<Scatter>& scatter, Rng& rng);

  // Multiplies C by exp(a), and returns a, which the caller must take from every
  // log(sigma_t^2). The likelihood does not change. `level` is log(sigma_1^2).
  double trade_scale(double level, Rng& rng);

 private:
  double log_prior(const Matrix& covariance) const;
  double log_posterior(const std::vector<Scatter>& scatter) const;

  const Model& model_;
  FreeCovariance free_;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_COVARIANCE_H_
