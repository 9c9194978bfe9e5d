// The predictor as the updates see it: linear in beta, whatever the exposure.
//
// An exposure may make eta nonlinear in beta. A move of beta then applies the surrogate
// to the tangent at Tuning::beta, which keeps the surrogate's posterior Gaussian. An
// exposure may instead have unknowns, which change the derivative of eta in beta.
#ifndef LCAR_MCMC_LINEARISATION_H_
#define LCAR_MCMC_LINEARISATION_H_

#include "mcmc/tuning.h"

namespace lcar {

// Sets Tuning::x and Tuning::offset from Tuning::beta.
void linearise(const Model& model, Tuning& tuning);

// How far eta at `beta` lies above the tangent. Empty if eta is linear.
Vector nonlinear_part(const Model& model, const Tuning& tuning, const Vector& beta);
// The state's eta on the tangent, and the surrogate's gradient there.
Vector linear_eta(const Model& model, const Tuning& tuning, const State& state);
Vector linear_gradient(const Model& model, const Tuning& tuning, const State& state);

// Whether Tuning::x is the derivative at every state, so that its products can be kept.
inline bool has_fixed_design(const Model& model) {
  return !model.exposure->has_unknowns();
}
// `tuned` has columns for the coefficients first, and is made from Tuning::x. Returns it
// as it is at this state: `tuned` itself, or else `scratch`.
const Matrix& current_design(const Model& model, const State& state, const Matrix& tuned,
                             Matrix& scratch);

// Rows x p: its transpose regresses a vector on the tuned design, under the surrogate.
Matrix regression(const Model& model, const Tuning& tuning);

}  // namespace lcar

#endif  // LCAR_MCMC_LINEARISATION_H_
