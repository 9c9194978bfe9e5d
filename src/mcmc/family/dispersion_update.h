// The update of a family's dispersion given eta.
#ifndef LCAR_MCMC_FAMILY_DISPERSION_UPDATE_H_
#define LCAR_MCMC_FAMILY_DISPERSION_UPDATE_H_

#include "math/slice.h"
#include "mcmc/shared/step_size.h"
#include "mcmc/update.h"

namespace lcar {

// A random-walk step in each logarithm, at one evaluation of the likelihood. With the
// other walks it is a slice step, which needs no tuning.
class DispersionUpdate final : public Update {
 public:
  explicit DispersionUpdate(const Model& model)
      : model_(model),
        widths_(model.likelihood->extras(1).dispersion.size(),
                StepSize(3 / std::sqrt(model.rows()))) {}

  void tune(const Tuning& tuning) override {
    for (StepSize& width : widths_) width.adjust(0.35, 5);
    settled_ = tuning.visits.size() > 8;
  }

  void apply(State& state, const Proposal proposal, Rng& rng) override {
    if (proposal == Proposal::kStart) return;
    const Likelihood& likelihood = *model_.likelihood;
    for (int g = 0; g < count(widths_); ++g) {
      Extras extras = state.extras;
      Vector log_kernel;
      const auto log_density = [&](const double log_dispersion) {
        extras.dispersion[g] = std::exp(log_dispersion);
        log_kernel = likelihood.log_kernel(state.eta, extras);
        return log_kernel.sum() + model_.log_dispersion_weight(extras.dispersion);
      };
      const double from = std::log(extras.dispersion[g]);
      if (proposal == Proposal::kWalk || !settled_) {
        log_density(slice_real(log_density, from, 1, rng));
      } else {
        const double before =
            state.log_kernel.sum() + model_.log_dispersion_weight(extras.dispersion);
        const double after = log_density(from + widths_[g].value() * rng.jump());
        if (!widths_[g].record(rng.accept(after - before))) continue;
      }
      state.extras = extras;
      state.log_kernel.swap(log_kernel);
    }
  }

 private:
  const Model& model_;
  std::vector<StepSize> widths_;  // By group.
  bool settled_ = false;
};

}  // namespace lcar

#endif  // LCAR_MCMC_FAMILY_DISPERSION_UPDATE_H_
