// An area that stands apart from its neighbours is either a step or an independent
// effect.
#ifndef LCAR_MCMC_EDGES_OUTLIER_JUMPS_H_
#define LCAR_MCMC_EDGES_OUTLIER_JUMPS_H_

#include "mcmc/state.h"
#include "model/steps.h"

namespace lcar {

// Given the weights it can seldom change sides, since those of all its edges would have
// to change at once. So here they are integrated out, and the caller must then redraw
// them. Each area whose total effect is over `least` of the nugget's SDs from its
// neighbours' steps proposes a step near that total, or near one of theirs. The total
// stays as it is.
void jump_outliers(const Steps& steps, double least, TermState& effects, Rng& rng);

}  // namespace lcar

#endif  // LCAR_MCMC_EDGES_OUTLIER_JUMPS_H_
