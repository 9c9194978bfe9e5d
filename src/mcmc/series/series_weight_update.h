// The update of the hyperparameters of changes whose series are Student-t.
#ifndef LCAR_MCMC_SERIES_SERIES_WEIGHT_UPDATE_H_
#define LCAR_MCMC_SERIES_SERIES_WEIGHT_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// The variance and the shapes are slice sampled given the effects, with the series'
// weights integrated out. The weights are then drawn afresh.
class SeriesWeightUpdate final : public TermUpdate {
 public:
  using TermUpdate::TermUpdate;

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SERIES_SERIES_WEIGHT_UPDATE_H_
