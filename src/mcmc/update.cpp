#include "mcmc/update.h"

namespace lcar {
namespace {

// What the exposure adds to eta at `beta`, beyond its linear approximation.
Vector curvature(const Model& model, const Tuning& tuning, const State& state,
                 const Vector& beta) {
  return model.exposure->offset(beta, state.exposure) -
         model.exposure->offset(tuning.beta, state.exposure) -
         (tuning.x - model.x) * (beta - tuning.beta);
}

}  // namespace

Vector linear_gradient(const Model& model, const Tuning& tuning, const State& state) {
  if (!model.exposure) return tuning.surrogate.gradient(state.eta);
  return tuning.surrogate.gradient(state.eta -
                                   curvature(model, tuning, state, state.beta));
}

bool accept_change(const Model& model, const Tuning& tuning, const Change& change,
                   const double log_ratio, State& state, Rng& rng) {
  const bool moves_beta = change.beta.size() > 0;
  Vector eta = state.eta + change.eta;
  Vector midpoint = state.eta + change.eta / 2;
  if (moves_beta && model.exposure) {
    const Vector before = curvature(model, tuning, state, state.beta);
    midpoint -= before;
    eta += curvature(model, tuning, state, state.beta + change.beta) - before;
  }
  Vector log_kernel = model.likelihood->log_kernel(eta);
  const double expected = change.eta.dot(tuning.surrogate.gradient(midpoint));
  if (!rng.accept(log_ratio + (log_kernel - state.log_kernel).sum() - expected)) {
    return false;
  }
  state.eta.swap(eta);
  state.log_kernel.swap(log_kernel);
  if (moves_beta) state.beta += change.beta;
  return true;
}

}  // namespace lcar
