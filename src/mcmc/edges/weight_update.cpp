#include "mcmc/edges/weight_update.h"

#include "mcmc/edges/outlier_jumps.h"

namespace lcar {

void WeightUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  Hyper& hyper = effects.hyper;
  if (term_.has_nugget()) jump_outliers(steps_, policy_.outlier_sds, effects, rng);
  const Steps::Gaps gaps = steps_.gaps(effects.smooth);
  const auto log_density = [&](const Variance& variance) {
    return term_.log_prior(variance, hyper.nugget) + term_.log_gaussian(variance) -
           steps_.energy(gaps, variance.value);
  };
  const Variance proposed =
      Variance::from_log(hyper.smooth.log + 6 * rng.normal() / std::sqrt(term_.size()));
  if (accept(log_density(proposed) - log_density(hyper.smooth), rng))
    hyper.smooth = proposed;

  steps_.draw_weights(gaps, hyper.smooth.value, effects.precision, rng);
}

}  // namespace lcar
