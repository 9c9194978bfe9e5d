#include "mcmc/exposure/true_exposure_update.h"

#include "math/slice.h"

namespace lcar {

void TrueExposureUpdate::tune() {
  unit_weight_ = sum_by(tuning_->surrogate.weight, unit_, count(pollutant_.mean));
}

void TrueExposureUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (pollutant_.has_variance()) update_variance(state.exposure.pollutants[index_], rng);
  if (proposal != Proposal::kStart) update_errors(state, proposal, rng);
}

void TrueExposureUpdate::update_errors(State& state, const Proposal proposal, Rng& rng) {
  PollutantState& own = state.exposure.pollutants[index_];
  const int units = count(own.error);
  const double effect = pollutant_.contrast.dot(state.beta);
  const Vector slope =
      effect * sum_by(tuning_->surrogate.gradient(state.eta), unit_, units);
  Vector step = rng.normals(units);
  Vector log_ratio(units);
  for (int u = 0; u < units; ++u) {
    const double error = own.error[u];
    const double prior = pollutant_.precision(u, own.variance);
    const double precision = prior + effect * effect * unit_weight_[u];
    const double gradient = slope[u] - prior * error;
    if (proposal == Proposal::kWalk) {
      step[u] *= 2.4 / std::sqrt(precision);
      log_ratio[u] = 0;
    } else {
      step[u] = (gradient + step[u] * std::sqrt(precision)) / precision;
      log_ratio[u] = step[u] * (precision * step[u] / 2 - gradient);
    }
    log_ratio[u] += pollutant_.log_density(u, error + step[u], own.variance) -
                    pollutant_.log_density(u, error, own.variance);
  }
  const Vector eta = state.eta + effect * gather(step, unit_);
  const Vector log_kernel = model_.likelihood->log_kernel(eta, state.extras);
  log_ratio += sum_by(log_kernel - state.log_kernel, unit_, units);
  for (int u = 0; u < units; ++u) {
    if (!accept(log_ratio[u], rng)) step[u] = 0;
  }
  own.error += step;
  for (int i = 0; i < model_.rows(); ++i) {
    if (step[unit_[i]] == 0) continue;
    state.eta[i] = eta[i];
    state.log_kernel[i] = log_kernel[i];
  }
}

void TrueExposureUpdate::update_variance(PollutantState& own, Rng& rng) const {
  double spread = 0;
  for (int u = 0; u < count(own.error); ++u) spread += pollutant_.spread(u, own.error[u]);
  const double size = pollutant_.draws * count(own.error);
  if (own.variance == 0) own.variance = pollutant_.variance_prior.admit(spread / size);
  const auto log_density = [&](const double log_variance) {
    const double variance = std::exp(log_variance);
    return pollutant_.variance_prior.log_density(log_variance, variance) -
           (size * log_variance + spread / variance) / 2;
  };
  own.variance =
      std::exp(slice_real(log_density, std::log(own.variance), 5 / std::sqrt(size), rng));
}

}  // namespace lcar
