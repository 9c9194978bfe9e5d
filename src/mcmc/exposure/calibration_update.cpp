#include "mcmc/exposure/calibration_update.h"

#include "math/products.h"
#include "mcmc/shared/gaussian_step.h"

namespace lcar {

CalibrationUpdate::CalibrationUpdate(const Context& context, const Indices& terms)
    : ErrorsUpdate(context), make_way_(model_, terms), prior_pulls_(spec_.calibrations) {
  for (Index k = 0; k < spec_.calibrations.cols(); ++k) {
    ExposureState& change = changes_.emplace_back();
    change.sources = spec_.calibrations.col(k);
    errors_.refresh(change);
    prior_pulls_.col(k) =
        spec_.root.transposed_times(spec_.root.times(change.sources, errors_.sources()));
  }
}

void CalibrationUpdate::tune() {
  constexpr int kSteps = 30;
  make_way_.tune(*tuning_);
  moves_.clear();
  for (const ExposureState& change : changes_) {
    moves_.push_back(make_way_.absorb(errors_.by_row(change), kSteps));
  }
}

void CalibrationUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const Vector now = slopes(state);
  const int directions = count(moves_);
  MakeWay::Moves moves{Matrix::Zero(moves_[0].effects.rows(), directions),
                       Matrix::Zero(model_.rows(), directions)};
  for (int k = 0; k < directions; ++k) {
    add_product(moves_[k].effects, now, moves.effects.col(k));
    add_product(moves_[k].eta, now, moves.eta.col(k));
  }
  const double tightness = std::exp(-state.exposure.log_size);
  Quadratic posterior = make_way_.posterior(state, moves);
  posterior.gradient -= tightness * column_products(prior_pulls_, state.exposure.sources);
  posterior.precision.diagonal().array() += tightness;
  const auto [step, log_ratio] =
      GaussianStep(posterior, proposal, policy_.error_overshoot, rng);
  const Change change{
      tall_product(moves.eta, step), {}, nullptr, tuning_->strength(state.extras)};
  if (!accept(change, log_ratio, state, rng)) return;
  make_way_.add(tall_product(moves.effects, step), state);
  add_columns(spec_.calibrations, step, state.exposure.sources);
  for (int k = 0; k < directions; ++k) {
    for (int c = 0; c < count(now); ++c) {
      state.exposure.pollutants[c].error += step[k] * changes_[k].pollutants[c].error;
    }
  }
}

}  // namespace lcar
