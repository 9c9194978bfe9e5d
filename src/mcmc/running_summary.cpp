#include "mcmc/running_summary.h"

#include <cmath>

namespace lcar {

RunningSummary::RunningSummary(const Model& model)
    : model_(model),
      eta_(Vector::Zero(model.rows())),
      fitted_(eta_),
      mean_(eta_),
      squares_(eta_) {
  if (model.terms.empty() || model.terms.front().has_basis()) return;
  const Term& term = model.terms.front();
  const Vector rows = sum_by(Vector::Ones(model.rows()), term.node(), term.size());
  for (int i = 0; i < model.rows(); ++i) {
    if (rows[term.node()[i]] == 1) lone_rows_.push_back(i);
  }
}

void RunningSummary::add(const State& state, const Surrogate& surrogate) {
  ++states_;
  eta_ += state.eta;
  fitted_ += model_.likelihood->mean(state.eta);
  const Vector deviation = state.log_kernel - mean_;
  mean_ += deviation / states_;
  squares_ += deviation.cwiseProduct(state.log_kernel - mean_);
  likelihood_.add(state.log_kernel);
  inverse_predictive_.add(-log_predictive(state, surrogate));
}

// CPO is the harmonic mean of the likelihood over the posterior, but that estimate
// fails when a row has an effect of its own. Such a row's likelihood is multiplied by
// the surrogate's integral over the effect's conditional prior, divided by the
// surrogate's current value. The harmonic mean is still CPO (Gelfand & Dey 1994), and
// it now hardly depends on the effect.
Vector RunningSummary::log_predictive(const State& state,
                                      const Surrogate& surrogate) const {
  Vector result = state.log_kernel;
  if (lone_rows_.empty()) return result;
  const Term& term = model_.terms.front();
  const TermState& effects = state.terms.front();
  const Vector diagonal = term.structure().diagonal(effects.precision);
  const Vector pull = term.structure().multiply(effects.precision, effects.smooth);
  const double nugget = term.has_nugget() ? effects.hyper.nugget.value : 0;
  for (const int i : lone_rows_) {
    const int j = term.node()[i];
    const double gap =
        -pull[j] / diagonal[j] - (term.has_nugget() ? effects.nugget[j] : 0);
    const double variance = effects.hyper.smooth.value / diagonal[j] + nugget;
    const double weight = surrogate.weight[i];
    const double slope = surrogate.linear[i] - weight * state.eta[i];
    result[i] += log_mean_exp_quadratic(slope, weight, gap, variance);
  }
  return result;
}

void RunningSummary::merge(const RunningSummary& other) {
  const double total = states_ + other.states_;
  const Vector difference = other.mean_ - mean_;
  squares_ += other.squares_ + difference.cwiseAbs2() * (states_ * other.states_ / total);
  mean_ += difference * (other.states_ / total);
  states_ = total;
  eta_ += other.eta_;
  fitted_ += other.fitted_;
  likelihood_.add(other.likelihood_.value());
  inverse_predictive_.add(other.inverse_predictive_.value());
}

Pointwise RunningSummary::result() const {
  const double log_states = std::log(states_);
  return {eta_ / states_,
          fitted_ / states_,
          mean_,
          squares_ / (states_ - 1),
          likelihood_.value().array() - log_states,
          log_states - inverse_predictive_.value().array()};
}

}  // namespace lcar
