// Over-relaxation of a Gaussian draw (Adler 1981).
#ifndef LCAR_MCMC_SHARED_OVERRELAXATION_H_
#define LCAR_MCMC_SHARED_OVERRELAXATION_H_

#include <cmath>

namespace lcar {

// A draw is centred beyond its conditional mean, by a share `overshoot` of the way there,
// and has less noise to make up for that. Broad patterns then mix sooner. The step is
// reach * (mean - current) + spread * noise, which is reversible for that Gaussian.
struct Overrelaxation {
  explicit Overrelaxation(const double overshoot)
      : reach(1 + overshoot), spread(std::sqrt(1 - overshoot * overshoot)) {}

  double reach;
  double spread;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_OVERRELAXATION_H_
