// Predictions of each reading from all the others.
#ifndef LCAR_FUSION_HOLDOUT_H_
#define LCAR_FUSION_HOLDOUT_H_

#include "fusion/model.h"
#include "math/tasks.h"

namespace lcar::fusion {

// Each is row x pollutant, and NaN where there is no reading.
struct Holdout {
  Matrix error;  // The predictive mean, less the reading.
  Matrix sd;
  Matrix pit;  // The predictive probability of a lower reading.
  Matrix ess;  // The effective number of draws behind the rest.
};

// Given a draw of the variances and kappa, the prediction is Gaussian and exact. The
// draws are then weighted by the reciprocal of its density at the reading.
Holdout hold_out(const Model& model, const std::vector<Parameters>& draws,
                 Monitor& monitor);

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_HOLDOUT_H_
