#include "mcmc/variances/scale_update.h"

namespace lcar {

void ScaleUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const bool smooth = scales_smooth_;
  Vector& scaled = smooth ? effects.smooth : effects.nugget;
  const ScaleLines::Line line = lines_.find(state, scaled);

  Hyper hyper = effects.hyper;
  Variance& variance = smooth ? hyper.smooth : hyper.nugget;
  const Variance current = variance;
  const auto move_to = [&](const double log_variance) {
    variance = Variance::from_log(log_variance);
    return std::sqrt(variance.value / current.value) - 1;
  };

  const auto log_density = [&](const double log_variance) {
    const double step = move_to(log_variance);
    return line.gain(step) + term_.log_prior(hyper.smooth, hyper.nugget);
  };
  slice_.advance();
  const double step = move_to(slice_.real(log_density, current.log, 1, rng));

  const Change change{step * line.eta, step * line.beta};
  if (!accept(change, 0, state, rng)) return;
  effects.hyper = hyper;
  scaled *= 1 + step;
  if (term_.has_nugget()) (smooth ? effects.nugget : effects.smooth) += step * line.other;
}

}  // namespace lcar
