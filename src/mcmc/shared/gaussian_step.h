// A proposal in a few directions, whose posterior under the surrogate is Gaussian.
#ifndef LCAR_MCMC_SHARED_GAUSSIAN_STEP_H_
#define LCAR_MCMC_SHARED_GAUSSIAN_STEP_H_

#include <limits>

#include "math/quadratic.h"
#include "mcmc/shared/overrelaxation.h"
#include "mcmc/update.h"

namespace lcar {

struct GaussianStep {
  // `overshoot` is the Overrelaxation of an ordinary proposal.
  GaussianStep(const Quadratic& posterior, const Proposal proposal,
               const double overshoot, Rng& rng) {
    const DenseCholesky cholesky(posterior.precision);
    step = cholesky.colour(rng.normals(posterior.gradient.size()));
    if (proposal == Proposal::kWalk) {
      step *= 2.4 * std::exp(rng.normal()) / std::sqrt(step.size());
      log_ratio = step.dot(posterior.gradient - posterior.precision * step / 2);
      return;
    }
    const Overrelaxation over(proposal == Proposal::kStart ? 0 : overshoot);
    step = over.spread * step + over.reach * cholesky.solve(posterior.gradient);
    if (proposal == Proposal::kStart) log_ratio = std::numeric_limits<double>::infinity();
  }

  Vector step;
  double log_ratio = 0;  // Of acceptance, had the surrogate been the likelihood.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_GAUSSIAN_STEP_H_
