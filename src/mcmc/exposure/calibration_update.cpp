#include "mcmc/exposure/calibration_update.h"

#include "mcmc/shared/overrelaxation.h"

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

// One direction is chosen at random.
void CalibrationUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  if (changes_.empty()) return;
  const int k = rng.index(count(changes_));
  const Vector& direction = changes_[k].sources;
  const Vector now = slopes(state);
  const Vector eta = moves_[k].eta * now;
  const Vector shift = moves_[k].effects.lazyProduct(now);
  const double tightness = std::exp(-state.exposure.log_size);
  auto [gradient, precision] = make_way_.line(state, shift, eta);
  gradient -= tightness * prior_pulls_.col(k).dot(state.exposure.sources);
  precision += tightness * prior_pulls_.col(k).dot(direction);
  const Overrelaxation over(0.5);
  const double step = over.reach * gradient / precision +
                      over.spread * rng.normal() / std::sqrt(precision);
  const Change change{step * eta, {}, nullptr, tuning_->strength(state.extras)};
  if (!accept(change, 0, state, rng)) return;
  make_way_.add(step * shift, state);
  state.exposure.sources += step * direction;
  for (int c = 0; c < count(now); ++c) {
    state.exposure.pollutants[c].error += step * changes_[k].pollutants[c].error;
  }
}

}  // namespace lcar
