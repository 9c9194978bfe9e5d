#include "mcmc/variances/hyper_update.h"

namespace lcar {

void HyperUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  Hyper& hyper = effects.hyper;
  const Structure& structure = term_.structure();
  slice_.advance();
  if (!structure.is_mixture()) structure.summarise(effects.smooth, statistics_);
  if (!hyper.shape.empty() && !structure.has_costly_shape()) {
    for (int k = 0; k < count(hyper.shape); ++k) update_shape(hyper, k, rng);
    structure.assemble(hyper.shape, effects.precision);
  }
  if (!structure.is_mixture()) {
    update_variance(hyper, hyper.smooth, structure.quadratic(statistics_, hyper.shape),
                    rng);
  }
  if (term_.has_nugget()) {
    update_variance(hyper, hyper.nugget, effects.nugget.squaredNorm(), rng);
  }
  ++tally_.accepted;
}

void HyperUpdate::update_shape(Hyper& hyper, const int k, Rng& rng) const {
  const Structure& structure = term_.structure();
  const double per_unit =
      hyper.smooth.value / structure.quadratic(statistics_, hyper.shape);
  const auto move_to = [&](const double value) {
    hyper.shape[k] = value;
    hyper.smooth =
        Variance::from_value(per_unit * structure.quadratic(statistics_, hyper.shape));
  };
  const auto log_density = [&](const double value) {
    move_to(value);
    return term_.log_prior(hyper.smooth, hyper.nugget) +
           term_.log_shape_density(hyper.shape) + term_.log_gaussian(hyper.smooth);
  };
  // The density of a discrete shape is too rough to reflect in.
  move_to(structure.candidates() > 0 ? slice_unit(log_density, hyper.shape[k], rng)
                                     : slice_.unit(log_density, hyper.shape[k], rng));
}

// `variance` is one of the two in `hyper`.
void HyperUpdate::update_variance(Hyper& hyper, Variance& variance,
                                  const double quadratic, Rng& rng) const {
  const auto log_density = [&](const double log_variance) {
    variance = Variance::from_log(log_variance);
    return term_.log_prior(hyper.smooth, hyper.nugget) +
           term_.log_gaussian(variance, quadratic);
  };
  const double width = 5 / std::sqrt(term_.structure().dimension());
  variance = Variance::from_log(slice_.real(log_density, variance.log, width, rng));
}

}  // namespace lcar
