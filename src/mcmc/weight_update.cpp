#include "mcmc/weight_update.h"

namespace lcar {

void WeightUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kStart) return;
  TermState& effects = state.terms[term_index_];
  Hyper& hyper = effects.hyper;
  const Vector& exponent = steps_.exponent();
  const Eigen::ArrayXd squares = steps_.half_squared_differences(effects.smooth);
  const double levels = steps_.level_quadratic(effects.smooth);
  const auto log_density = [&](const Variance& variance) {
    return term_.log_prior(variance, hyper.nugget) -
           (term_.size() * variance.log + levels / variance.value) / 2 -
           (exponent.array() * (1 + squares / variance.value).log()).sum();
  };
  const Variance proposed =
      Variance::from_log(hyper.smooth.log + 6 * rng.normal() / std::sqrt(term_.size()));
  if (rng.accept(log_density(proposed) - log_density(hyper.smooth)))
    hyper.smooth = proposed;

  Vector weight(exponent.size());
  for (int e = 0; e < count(weight); ++e) {
    weight[e] = rng.gamma(exponent[e]) / (1 + squares[e] / hyper.smooth.value);
  }
  steps_.set_weights(weight, effects.precision);
}

}  // namespace lcar
