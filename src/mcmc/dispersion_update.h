// The update of a family's dispersion given eta.
#ifndef LCAR_MCMC_DISPERSION_UPDATE_H_
#define LCAR_MCMC_DISPERSION_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"

namespace lcar {

class DispersionUpdate final : public Update {
 public:
  explicit DispersionUpdate(const Model& model) : model_(model) {}

  void apply(State& state, const Proposal proposal, Rng& rng) override {
    if (proposal != Proposal::kSurrogate) return;
    for (Index g = 0; g < state.extras.dispersion.size(); ++g) {
      double& dispersion = state.extras.dispersion[g];
      const auto log_density = [&](const double log_dispersion) {
        dispersion = std::exp(log_dispersion);
        return model_.likelihood->log_density(state.eta, state.extras).sum() +
               model_.dispersion_prior.log_density(log_dispersion, dispersion);
      };
      dispersion = std::exp(slice_real(log_density, std::log(dispersion), 1, rng));
    }
    state.log_kernel = model_.likelihood->log_kernel(state.eta, state.extras);
  }

 private:
  const Model& model_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_DISPERSION_UPDATE_H_
