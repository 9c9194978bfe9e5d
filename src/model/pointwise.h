// Posterior summaries of each row, as both engines report them.
#ifndef LCAR_MODEL_POINTWISE_H_
#define LCAR_MODEL_POINTWISE_H_

#include "model/likelihood.h"

namespace lcar {

struct Pointwise {
  Vector eta;          // Mean.
  Vector eta_var;      // Variance.
  Vector fitted;       // Mean of the expected response.
  Vector log_lik;      // Mean.
  Vector log_lik_var;  // Variance.
  Vector lppd;         // Log of the mean likelihood.
  Vector log_cpo;      // Log leave-one-out predictive density.
  Extras extras;       // Mean.
};

}  // namespace lcar

#endif  // LCAR_MODEL_POINTWISE_H_
