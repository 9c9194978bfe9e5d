#include "mcmc/update.h"

namespace lcar {

bool accept_change(const Model& model, const Surrogate& surrogate, const Vector& change,
                   const double log_ratio, State& state, Rng& rng) {
  Vector eta = state.eta + change;
  Vector log_kernel = model.likelihood->log_kernel(eta);
  const double expected = change.dot(
      surrogate.linear - surrogate.weight.cwiseProduct(state.eta + change / 2));
  if (!rng.accept(log_ratio + (log_kernel - state.log_kernel).sum() - expected)) {
    return false;
  }
  state.eta.swap(eta);
  state.log_kernel.swap(log_kernel);
  return true;
}

}  // namespace lcar
