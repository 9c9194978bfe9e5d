// What warm-up learns. It shapes proposals only, never the target.
#ifndef LCAR_MCMC_TUNING_H_
#define LCAR_MCMC_TUNING_H_

#include "mcmc/state.h"
#include "model/surrogate.h"

namespace lcar {

struct Tuning {
  // The variances and shapes of one state.
  struct Visit {
    std::vector<Hyper> hyper;
    Vector dispersion;
  };

  // The multiple of the surrogate that suits other dispersions. Each adds to its rows'
  // variances, so for a Gaussian response this gives the likelihood itself.
  double strength(const Extras& now) const {
    if (typical_weight == 0) return 1;
    const double before = extras.dispersion.mean();
    return 1 / (std::max(1 - typical_weight * before, 0.0) +
                typical_weight * now.dispersion.mean());
  }

  // The Gaussian stand-in for the likelihood, and the extra parameters it was made at.
  Surrogate surrogate;
  Extras extras;
  // The surrogate's mean weight, or zero if the family has no dispersion.
  double typical_weight = 0;

  // Typical values of each term's hyperparameters, and of the coefficients.
  std::vector<Hyper> hyper;
  Vector beta;
  // The derivative of eta in beta, and the exposure's value, at those coefficients.
  Matrix x;
  Vector offset;
  // The mean and variance of each row's eta.
  Vector centre;
  Vector variance;

  // These three are empty until the first warm-up window ends.
  std::vector<Vector> effects;     // Each term's mean effects.
  std::vector<Vector> structured;  // Those without any nugget's.
  std::vector<Visit> visits;
};

}  // namespace lcar

#endif  // LCAR_MCMC_TUNING_H_
