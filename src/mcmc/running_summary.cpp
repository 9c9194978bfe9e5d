#include "mcmc/running_summary.h"

#include <cmath>

namespace lcar {

RunningSummary::RunningSummary(const Model& model)
    : model_(model),
      eta_(Vector::Zero(model.rows())),
      eta_squares_(eta_),
      fitted_(eta_),
      mean_(eta_),
      squares_(eta_),
      constant_(model.likelihood->log_constant(1)) {}

void RunningSummary::add(const State& state, const Surrogate& surrogate) {
  ++states_;
  eta_ += state.eta;
  eta_squares_ += state.eta.cwiseAbs2();
  fitted_ += model_.likelihood->mean(state.eta);
  dispersion_ += state.dispersion;
  if (model_.likelihood->has_dispersion())
    constant_ = model_.likelihood->log_constant(state.dispersion);
  const Vector log_lik = state.log_kernel + constant_;
  const Vector deviation = log_lik - mean_;
  mean_ += deviation / states_;
  squares_ += deviation.cwiseProduct(log_lik - mean_);
  likelihood_.add(log_lik);
  inverse_predictive_.add(-log_predictive(state, surrogate) - constant_);
}

// CPO is the harmonic mean of the likelihood over the posterior, but that estimate fails
// when a row has much influence on an effect. So the likelihood is multiplied by the
// surrogate's integral over the first term's effect given all else, divided by the
// surrogate's current value. The harmonic mean then hardly depends on that effect. It is
// still exactly CPO for a row with an effect of its own (Gelfand & Dey 1994); other rows
// that share the effect enter by their surrogates.
Vector RunningSummary::log_predictive(const State& state,
                                      const Surrogate& surrogate) const {
  Vector result = state.log_kernel;
  if (model_.terms.empty() || model_.terms.front().has_basis()) return result;
  const Term& term = model_.terms.front();
  const TermState& effects = state.terms.front();
  const Vector diagonal = term.structure().diagonal(effects.precision);
  const double nugget = term.has_nugget() ? effects.hyper.nugget.value : 0;
  const Vector prior = (effects.hyper.smooth.value / diagonal.array() + nugget).inverse();
  Vector gap = -term.structure()
                    .multiply(effects.precision, effects.smooth)
                    .cwiseQuotient(diagonal);
  if (term.has_nugget()) gap -= effects.nugget;
  const Vector slope = surrogate.gradient(state.eta);
  const Vector node_slope = sum_by(slope, term.node(), term.size());
  const Vector node_weight = sum_by(surrogate.weight, term.node(), term.size());
  for (int i = 0; i < model_.rows(); ++i) {
    const int j = term.node()[i];
    const double variance = 1 / (prior[j] + (node_weight[j] - surrogate.weight[i]));
    const double mean = variance * (prior[j] * gap[j] + (node_slope[j] - slope[i]));
    result[i] += log_mean_exp_quadratic(slope[i], surrogate.weight[i], mean, variance);
  }
  return result;
}

void RunningSummary::merge(const RunningSummary& other) {
  const double total = states_ + other.states_;
  const Vector difference = other.mean_ - mean_;
  squares_ += other.squares_ + difference.cwiseAbs2() * (states_ * other.states_ / total);
  mean_ += difference * (other.states_ / total);
  states_ = total;
  dispersion_ += other.dispersion_;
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
          dispersion_ / states_};
}

}  // namespace lcar
