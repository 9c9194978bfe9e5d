#include "mcmc/exposure/uncertain_coefficient_update.h"

#include <utility>

#include "math/pack_math.h"
#include "model/smoother.h"

namespace lcar {

UncertainCoefficientUpdate::UncertainCoefficientUpdate(const Context& context,
                                                       const int pollutant)
    : Update(context),
      exposure_(model_.exposure_as<Uncertain>()),
      index_(pollutant),
      pollutant_(exposure_.pollutants()[pollutant]) {
  for (const int t : model_.terms_by_size()) {
    if (term_index_ < 0 && !model_.terms[t].has_basis()) term_index_ = t;
  }
}

// Of the lines that leave the other pollutants' coefficients as they are, this finds the
// one along which the posterior falls most slowly.
void UncertainCoefficientUpdate::tune() {
  const Vector& weight = tuning_->surrogate.weight;
  Matrix left = tuning_->x;  // What the term does not take up.
  Matrix shifts;
  if (term_index_ >= 0) {
    const Term& term = model_.terms[term_index_];
    const Smoother smoother(model_, {term_index_}, tuning_->hyper, weight);
    shifts = smoother.fit_columns(-tuning_->x).topRows(term.size());
    for (Index k = 0; k < left.cols(); ++k) left.col(k) += term.to_rows(shifts.col(k));
  }
  const std::vector<UncertainPollutant>& all = exposure_.pollutants();
  Matrix contrasts(left.cols(), count(all));
  for (int k = 0; k < count(all); ++k) contrasts.col(k) = all[k].contrast;
  const Matrix precision =
      tuning_->x.transpose() * weight.asDiagonal() * left + model_.prior.precision;
  const Matrix spread = precision.partialPivLu().solve(contrasts);
  const Matrix covariance = contrasts.transpose() * spread;
  const Vector mix = covariance.partialPivLu().solve(Vector::Unit(count(all), index_));
  beta_ = spread * mix;
  eta_ = left * beta_;
  if (term_index_ >= 0) effects_ = shifts * beta_;
  const int units = count(pollutant_.mean);
  unit_weight_ = sum_by(weight, exposure_.unit(), units);
  unit_pull_ = sum_by(weight.cwiseProduct(eta_), exposure_.unit(), units);
  width_ = 1 / std::sqrt(std::abs(mix[index_]));
}

UncertainCoefficientUpdate::Parabola UncertainCoefficientUpdate::along_line(
    const State& state, const Vector& eta) const {
  const Surrogate& surrogate = tuning_->surrogate;
  Parabola line{
      eta_.dot(surrogate.gradient(eta)) + beta_.dot(model_.prior.gradient(state.beta)),
      eta_.cwiseAbs2().dot(surrogate.weight) + beta_.dot(model_.prior.precision * beta_)};
  if (term_index_ < 0) return line;
  const TermState& own = state.terms[term_index_];
  const Vector pull =
      model_.terms[term_index_].structure().multiply(own.precision, effects_);
  line.slope -= pull.dot(own.smooth) / own.hyper.smooth.value;
  line.curvature += pull.dot(effects_) / own.hyper.smooth.value;
  return line;
}

void UncertainCoefficientUpdate::slide(State& state, Rng& rng) {
  const Indices& unit = exposure_.unit();
  const PollutantState& own = state.exposure.pollutants[index_];
  const int units = count(own.error);
  const double effect = pollutant_.contrast.dot(state.beta);
  const Vector eta = state.eta - effect * gather(own.error, unit);
  const Parabola line = along_line(state, eta);
  const Vector slope = sum_by(tuning_->surrogate.gradient(eta), unit, units);
  Eigen::ArrayXd prior(units);
  for (int u = 0; u < units; ++u) prior[u] = pollutant_.precision(u, own.variance);

  const auto log_density = [&](const double step) {
    const double square = (effect + step) * (effect + step);
    return line(step) +
           sum_packs(units, [=, priors = prior.data(), slopes = slope.data(),
                             weights = unit_weight_.data(),
                             pulls = unit_pull_.data()](const auto at) LCAR_INLINE {
             const auto precision = at(priors) + square * at(weights);
             const auto gradient = at(slopes) - step * at(pulls);
             return square * gradient * gradient / precision -
                    packed::log_of_normal(precision);
           }) / 2;
  };
  slice_.advance();
  const double step = slice_.real(log_density, 0, width_, rng);

  const Eigen::ArrayXd before = prior + effect * effect * unit_weight_.array();
  const Eigen::ArrayXd after = prior + std::pow(effect + step, 2) * unit_weight_.array();
  Vector error =
      (effect + step) * (slope - step * unit_pull_).array() / after +
      (before / after).sqrt() * (own.error.array() - effect * slope.array() / before);
  const double assumed =
      (prior * (own.error.array().square() - error.array().square())).sum() / 2;
  decide(step, std::move(error), -assumed, state, rng);
}

// Decides a step along the line, with new errors. It adds their prior to `log_ratio`.
void UncertainCoefficientUpdate::decide(const double step, Vector error, double log_ratio,
                                        State& state, Rng& rng) {
  PollutantState& own = state.exposure.pollutants[index_];
  for (int u = 0; u < count(error); ++u) {
    log_ratio += pollutant_.log_density(u, error[u], own.variance) -
                 pollutant_.log_density(u, own.error[u], own.variance);
  }
  const double effect = pollutant_.contrast.dot(state.beta);
  const Change change{step * eta_ + gather((effect + step) * error - effect * own.error,
                                           exposure_.unit()),
                      step * beta_};
  if (!accept(change, log_ratio, state, rng)) return;
  own.error.swap(error);
  if (term_index_ >= 0) state.terms[term_index_].smooth += step * effects_;
}

void UncertainCoefficientUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kSurrogate) return slide(state, rng);
  const double step = -2 * pollutant_.contrast.dot(state.beta);
  decide(step, -state.exposure.pollutants[index_].error,
         along_line(state, state.eta)(step), state, rng);
}

}  // namespace lcar
