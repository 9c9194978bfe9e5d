// The update of a family's dispersion given eta.
#ifndef LCAR_MCMC_FAMILY_DISPERSION_UPDATE_H_
#define LCAR_MCMC_FAMILY_DISPERSION_UPDATE_H_

#include "mcmc/shared/step_size.h"
#include "mcmc/update.h"

namespace lcar {

// A random-walk step in each logarithm, at one evaluation of the likelihood. With the
// other walks it is a slice step, which needs no tuning.
class DispersionUpdate final : public Update {
 public:
  explicit DispersionUpdate(const Context& context);

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  std::vector<StepSize> widths_;  // By group.
  bool settled_ = false;          // Whether warm-up has run long enough to tune those.
};

}  // namespace lcar

#endif  // LCAR_MCMC_FAMILY_DISPERSION_UPDATE_H_
