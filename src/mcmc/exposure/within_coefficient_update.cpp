#include "mcmc/exposure/within_coefficient_update.h"

#include <cmath>

namespace lcar {

Vector WithinCoefficientUpdate::taken_up(const Vector& change) const {
  return -variance_.cwiseProduct(term_.from_rows(weight_->cwiseProduct(change)));
}

void WithinCoefficientUpdate::tune(const Tuning& tuning) {
  weight_ = &tuning.surrogate.weight;
  const Hyper& hyper = tuning.hyper[term_index_];
  Precision precision;
  term_.structure().assemble(hyper.shape, precision);
  variance_ = (term_.node_weights(*weight_) + precision.diagonal / hyper.smooth.value)
                  .cwiseInverse();

  direction_ = model_.within->contrast();
  const Vector change = tuning.x * direction_;
  const Vector left = change + term_.to_rows(taken_up(change));
  direction_ /= std::sqrt(left.dot(weight_->cwiseProduct(change)) +
                          direction_.dot(model_.prior.precision * direction_));
}

void WithinCoefficientUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kStart) return;
  TermState& effects = state.terms[term_index_];
  const Vector step = 2.4 * rng.normal() * direction_;
  const Vector change = model_.x * step + model_.within->offset(state.beta + step) -
                        model_.within->offset(state.beta);
  const Vector shift = taken_up(change);
  Vector eta = state.eta + change + term_.to_rows(shift);
  Vector log_kernel = model_.likelihood->log_kernel(eta, state.extras);
  const Vector pull =
      term_.structure().multiply(effects.precision, effects.smooth + shift / 2);
  const double log_ratio = (log_kernel - state.log_kernel).sum() +
                           step.dot(model_.prior.gradient(state.beta + step / 2)) -
                           shift.dot(pull) / effects.hyper.smooth.value;
  if (!rng.accept(log_ratio)) return;
  state.beta += step;
  effects.smooth += shift;
  state.eta.swap(eta);
  state.log_kernel.swap(log_kernel);
}

}  // namespace lcar
