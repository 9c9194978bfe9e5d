#include "mcmc/variances/nugget_update.h"

#include "math/exp.h"

namespace lcar {

void NuggetUpdate::tune() { weight_ = term_.node_weights(tuning_->surrogate.weight); }

void NuggetUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  // The surrogate's slope in each independent effect, where that effect is zero.
  const Eigen::ArrayXd slope =
      term_.from_rows(tuning_->surrogate.gradient(state.eta)).array() +
      weight_ * effects.nugget.array();
  const auto spread = [&](const Variance& variance) -> Eigen::ArrayXd {
    return (weight_ + 1 / variance.value).inverse();
  };
  const auto log_density = [&](const double log_variance) {
    const Variance variance = Variance::from_log(log_variance);
    const Eigen::ArrayXd own = spread(variance);
    return term_.log_prior(effects.hyper.smooth, variance) +
           term_.log_gaussian(variance) + (own * slope.square() + log_of(own)).sum() / 2;
  };
  slice_.advance();
  const Variance next =
      Variance::from_log(slice_.real(log_density, effects.hyper.nugget.log, 1, rng));

  const Eigen::ArrayXd before = spread(effects.hyper.nugget);
  const Eigen::ArrayXd after = spread(next);
  Vector nugget =
      after * slope + (after / before).sqrt() * (effects.nugget.array() - before * slope);
  const Change change{term_.to_rows(nugget - effects.nugget), {}};
  if (!accept(change, 0, state, rng)) return;
  effects.nugget.swap(nugget);
  effects.hyper.nugget = next;
}

}  // namespace lcar
