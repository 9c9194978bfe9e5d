// Leaving a row out by importance sampling, with Pareto smoothing (Vehtari et al. 2024).
#ifndef LCAR_DIAGNOSTICS_IMPORTANCE_H_
#define LCAR_DIAGNOSTICS_IMPORTANCE_H_

#include "math/types.h"

namespace lcar {

struct LeftOut {
  double log_density = 0;  // Of the row, given the others.
  double error = 0;        // That estimate's Monte Carlo error.
  double in_sample = 0;    // The log density given all the rows.
  double pareto_k = 0;     // The shape of the weights' tail. Infinite if it has no fit.
  double effective_draws = 0;
  double efficiency = 1;  // The effective share of the draws of the row's likelihood.
};

// `log_lik` has so many `chains`, one after another; 0 stands for independent draws.
LeftOut leave_out(const Vector& log_lik, int chains, bool smooths);

}  // namespace lcar

#endif  // LCAR_DIAGNOSTICS_IMPORTANCE_H_
