#include "mcmc/variances/variance_ratio_update.h"

#include <limits>

namespace lcar {

VarianceRatioUpdate::VarianceRatioUpdate(const Context& context, const int term,
                                         const int driver)
    : TermUpdate(context, term), driver_(driver), coordinates_(model_, term_) {}

void VarianceRatioUpdate::tune() {
  constexpr int kFewestVisits = 12;
  stands_in_ = tuning_->variance.dot(tuning_->surrogate.weight) >
               policy_.ratio_information * term_.size();
  if (count(tuning_->visits) < kFewestVisits) return curve_.reset();
  const bool is_first = !curve_;
  curve_.emplace(model_, term_index_, driver_, *tuning_);
  if (is_first) walk_.width = StepSize(1.5 * curve_->angle_sd());
  walk_.width.adjust(0.4, 0.6);
}

double VarianceRatioUpdate::log_density(const TermState& effects, const RowState& rows) {
  double sum = rows.log_kernel.sum() + term_.log_density(effects.hyper, effects.smooth,
                                                         effects.nugget, statistics_);
  if (coordinates_.dispersions.size() > 0)
    sum += model_.log_dispersion_weight(rows.extras.dispersion);
  for (int k = 0; k < coordinates_.shapes.size(); ++k) {
    sum += std::log(effects.hyper.shape[k] * (1 - effects.hyper.shape[k]));
  }
  return sum;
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
  rows_.extras = state.extras;
  proposed_.hyper = effects.hyper;
  coordinates_.write(position, proposed_.hyper, rows_.extras.dispersion);
  const double log_jacobian = curve_->carry(position[driver_], proposed_);
  rows_.eta = rest_;
  proposed_.add_to_rows(term_, 1, rows_.eta);
  rows_.evaluate(model_);
  return log_density(proposed_, rows_) + log_jacobian + RatioCurve::log_jacobian(angle);
}

void VarianceRatioUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  if (!curve_) return;
  TermState& effects = state.terms[term_index_];
  position_ = coordinates_.read(effects.hyper, state.extras.dispersion);
  if (!is_tame(position_)) return;
  rest_ = state.eta;
  effects.add_to_rows(term_, -1, rest_);
  const double from = curve_->angle(position_[driver_]);
  const double current = curve_->standardise(position_[driver_], state, rest_) +
                         log_density(effects, state) + RatioCurve::log_jacobian(from);
  const double to = walk_.propose(from, rng);
  if (!walk_.record(to, accept(rows_, move_to(to, state) - current, state, rng))) return;
  effects.smooth.swap(proposed_.smooth);
  effects.nugget.swap(proposed_.nugget);
  effects.hyper = proposed_.hyper;
  if (coordinates_.shapes.size() > 0)
    term_.structure().assemble(effects.hyper.shape, effects.precision);
}

}  // namespace lcar
