#include "mcmc/exposure/size_update.h"

namespace lcar {

double SizeUpdate::log_prior(const double log_size) const {
  return -std::pow(log_size + spec_.size_variance / 2, 2) / (2 * spec_.size_variance);
}

void SizeUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  ExposureState& exposure = state.exposure;
  // The terms' move is in proportion to the errors, and so can be undone.
  const MakeWay::Moves moves = make_way_.absorb(errors_.by_row(exposure) * slopes(state),
                                                round_up(policy_.error_steps));
  const Quadratic along = make_way_.posterior(state, moves);
  const auto rise = [&](const double log_size) {
    return std::expm1((log_size - exposure.log_size) / 2);
  };
  const auto with_sources = [&](const double log_size) {
    const double step = rise(log_size);
    return log_prior(log_size) +
           step * (along.gradient[0] - along.precision(0, 0) * step / 2);
  };
  const double width = std::sqrt(spec_.size_variance);
  slice_.advance();
  const double log_size = slice_.real(with_sources, exposure.log_size, width, rng);
  const double step = rise(log_size);
  const Change change{step * moves.eta, {}, nullptr, tuning_->strength(state.extras)};
  if (!accept(change, 0, state, rng)) return;
  make_way_.add(step * moves.effects, state);
  exposure.log_size = log_size;
  exposure.sources *= 1 + step;
  for (PollutantState& pollutant : exposure.pollutants) pollutant.error *= 1 + step;
}

}  // namespace lcar
