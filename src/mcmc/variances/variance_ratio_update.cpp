#include "mcmc/variances/variance_ratio_update.h"

#include <limits>

namespace lcar {

VarianceRatioUpdate::VarianceRatioUpdate(const Model& model, const int term,
                                         const int driver)
    : model_(model),
      term_index_(term),
      term_(model.terms[term]),
      driver_(driver),
      coordinates_(model, term_) {}

void VarianceRatioUpdate::tune(const Tuning& tuning) {
  constexpr int kFewestVisits = 12;
  leads_ = tuning.variance.dot(tuning.surrogate.weight) > 0.3 * term_.size();
  if (count(tuning.visits) < kFewestVisits) return curve_.reset();
  const bool is_first = !curve_;
  curve_.emplace(model_, term_index_, driver_, tuning);
  if (is_first) width_ = StepSize(1.5 * curve_->angle_sd());
  width_.adjust(0.4, 0.6);
}

double VarianceRatioUpdate::log_weight(const TermState& effects, const Extras& extras) {
  const Structure& structure = term_.structure();
  const Hyper& hyper = effects.hyper;
  structure.summarise(effects.smooth, statistics_);
  double sum = term_.log_prior(hyper.smooth, hyper.nugget) -
               (term_.size() * hyper.smooth.log +
                structure.quadratic(statistics_, hyper.shape) / hyper.smooth.value) /
                   2;
  if (term_.has_nugget()) {
    sum -= (term_.size() * hyper.nugget.log +
            effects.nugget.squaredNorm() / hyper.nugget.value) /
           2;
  }
  if (coordinates_.dispersions.size() > 0) {
    sum += model_.log_dispersion_weight(extras.dispersion);
  }
  if (coordinates_.shapes.size() == 0) return sum;
  for (const double shape : hyper.shape) sum += std::log(shape * (1 - shape));
  return sum + structure.log_shape_prior(hyper.shape) +
         structure.log_det(hyper.shape) / 2;
}

// The move is made only between states where double arithmetic can be trusted.
bool VarianceRatioUpdate::is_tame(const Vector& position) const {
  return (part(position, coordinates_.shapes).array().abs() < 20).all() &&
         std::abs(position[driver_]) < 60;
}

double VarianceRatioUpdate::move_to(const double angle, const State& state) {
  const TermState& effects = state.terms[term_index_];
  Vector position = position_;
  curve_->follow(curve_->position(angle), position);
  if (!is_tame(position)) {
    return -std::numeric_limits<double>::infinity();
  }
  extras_ = state.extras;
  proposed_.hyper = effects.hyper;
  coordinates_.write(position, proposed_.hyper, extras_.dispersion);
  const double log_jacobian = curve_->carry(position[driver_], proposed_);
  eta_ = rest_;
  proposed_.add_to_rows(term_, 1, eta_);
  log_kernel_.resize(eta_.size());
  model_.likelihood->log_kernel(0, eta_, extras_, log_kernel_);
  return log_weight(proposed_, extras_) + log_kernel_.sum() + log_jacobian -
         std::log(std::abs(std::sin(2 * angle)));
}

void VarianceRatioUpdate::commit(State& state) {
  TermState& effects = state.terms[term_index_];
  state.eta.swap(eta_);
  state.log_kernel.swap(log_kernel_);
  state.extras = extras_;
  effects.smooth.swap(proposed_.smooth);
  effects.nugget.swap(proposed_.nugget);
  effects.hyper = proposed_.hyper;
  if (coordinates_.shapes.size() > 0) {
    term_.structure().assemble(effects.hyper.shape, effects.precision);
  }
}

void VarianceRatioUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  if (!curve_) return;
  const TermState& effects = state.terms[term_index_];
  position_ = coordinates_.read(effects.hyper, state.extras.dispersion);
  if (!is_tame(position_)) return;
  rest_ = state.eta;
  effects.add_to_rows(term_, -1, rest_);
  const double from = curve_->angle(position_[driver_]);
  const double current = curve_->standardise(position_[driver_], state, rest_) +
                         log_weight(effects, state.extras) + state.log_kernel.sum() -
                         std::log(std::sin(2 * from));
  const double to = from + direction_ * width_.value() * std::abs(rng.jump());
  const bool accepted = width_.record(rng.accept(move_to(to, state) - current));
  if (accepted) commit(state);
  // A step past either end of the angle's range bounces back.
  if (!accepted || std::sin(2 * to) < 0) direction_ = -direction_;
}

}  // namespace lcar
