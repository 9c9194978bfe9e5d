#include "mcmc/exposure/within_coefficient_update.h"

#include <cmath>

namespace lcar {

Vector WithinCoefficientUpdate::taken_up(const Vector& change) const {
  return -variance_.cwiseProduct(
      term_.from_rows(tuning_->surrogate.weight.cwiseProduct(change)));
}

void WithinCoefficientUpdate::tune() {
  const Vector& weight = tuning_->surrogate.weight;
  const Hyper& hyper = tuning_->hyper[term_index_];
  Precision precision;
  term_.structure().assemble(hyper.shape, precision);
  variance_ = (term_.node_weights(weight) + precision.diagonal / hyper.smooth.value)
                  .cwiseInverse();

  directions_.clear();
  for (const Curvature& bend : model_.exposure->curvature(tuning_->beta)) {
    const Vector& direction = bend.direction;
    const Vector change = tuning_->x * direction;
    const Vector left = change + term_.to_rows(taken_up(change));
    directions_.emplace_back(
        direction / std::sqrt(left.dot(weight.cwiseProduct(change)) +
                              direction.dot(model_.prior.precision * direction)));
  }
}

void WithinCoefficientUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const int chosen = count(directions_) > 1 ? rng.index(count(directions_)) : 0;
  const Vector step = 2.4 * rng.normal() * directions_[chosen];
  const Vector change = model_.x * step +
                        model_.exposure->value(state.beta + step, state.exposure) -
                        model_.exposure->value(state.beta, state.exposure);
  const Vector shift = taken_up(change);
  RowState proposed{state.eta + change + term_.to_rows(shift), state.extras, {}};
  proposed.evaluate(model_);
  const Vector pull =
      term_.structure().multiply(effects.precision, effects.smooth + shift / 2);
  const double log_ratio = (proposed.log_kernel - state.log_kernel).sum() +
                           step.dot(model_.prior.gradient(state.beta + step / 2)) -
                           shift.dot(pull) / effects.hyper.smooth.value;
  if (!accept(proposed, log_ratio, state, rng)) return;
  state.beta += step;
  effects.smooth += shift;
}

}  // namespace lcar
