#include "mcmc/running_summary.h"

#include <cmath>

namespace lcar {

RunningSummary::RunningSummary(const Model& model, const Plan& plan)
    : model_(model),
      leave_out_(model, plan),
      eta_(Vector::Zero(model.rows())),
      eta_squares_(eta_),
      fitted_(eta_),
      mean_(eta_),
      squares_(eta_),
      constant_(model.likelihood->log_constant(model.likelihood->extras(1))),
      extras_(model.likelihood->extras(0)) {}

Vector RunningSummary::log_predictive(const State& state, const Tuning& tuning) {
  if (model_.likelihood->has_extras())
    constant_ = model_.likelihood->log_constant(state.extras);
  return leave_out_.log_kernel(state, tuning) + constant_;
}

void RunningSummary::add(const State& state, const Vector& predictive) {
  ++states_;
  eta_ += state.eta;
  eta_squares_ += state.eta.cwiseAbs2();
  fitted_ += model_.likelihood->mean(state.eta, state.extras);
  extras_.dispersion += state.extras.dispersion;
  extras_.zero += state.extras.zero;
  const Vector log_lik = state.log_kernel + constant_;
  const Vector deviation = log_lik - mean_;
  mean_ += deviation / states_;
  squares_ += deviation.cwiseProduct(log_lik - mean_);
  likelihood_.add(log_lik);
  inverse_predictive_.add(-predictive);
}

void RunningSummary::merge(const RunningSummary& other) {
  const double total = states_ + other.states_;
  const Vector difference = other.mean_ - mean_;
  squares_ += other.squares_ + difference.cwiseAbs2() * (states_ * other.states_ / total);
  mean_ += difference * (other.states_ / total);
  states_ = total;
  extras_.dispersion += other.extras_.dispersion;
  extras_.zero += other.extras_.zero;
  eta_ += other.eta_;
  eta_squares_ += other.eta_squares_;
  fitted_ += other.fitted_;
  likelihood_.add(other.likelihood_.value());
  inverse_predictive_.add(other.inverse_predictive_.value());
}

Pointwise RunningSummary::result() const {
  const double log_states = std::log(states_);
  return {eta_ / states_,
          ((eta_squares_ - eta_.cwiseAbs2() / states_) / (states_ - 1)).cwiseAbs(),
          fitted_ / states_,
          mean_,
          squares_ / (states_ - 1),
          likelihood_.value().array() - log_states,
          log_states - inverse_predictive_.value().array(),
          {extras_.dispersion / states_, extras_.zero / states_}};
}

}  // namespace lcar
