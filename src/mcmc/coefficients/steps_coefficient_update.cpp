#include "mcmc/coefficients/steps_coefficient_update.h"

namespace lcar {

StepsCoefficientUpdate::StepsCoefficientUpdate(const Context& context, const int term,
                                               const Indices& joint, const bool is_large)
    : TermUpdate(context, term),
      steps_(term_.structure_as<Steps>()),
      joint_(model_, joint),
      is_large_(is_large),
      stands_in_(is_large),
      positions_(Vector::Zero(joint_.directions())),
      curvatures_(Vector::Zero(steps_.exponent().size())) {
  steps_.assemble({}, precision_);
}

// A row with no response counts a little, so that its node keeps up with the neighbours.
void StepsCoefficientUpdate::find_directions() {
  const Vector& weight = tuning_->surrogate.weight;
  const Vector share = weight.array() + 1e-6 * weight.mean();
  const Eigen::ArrayXd totals = term_.node_weights(share).cwiseMax(1e-300);
  Matrix design(model_.rows(), joint_.directions());
  design.leftCols(model_.x.cols()) = tuning_->x;
  joint_.fill_design(design);
  const double size = design.norm();
  means_ = Panel(term_.size(), design.cols());
  for (Index k = 0; k < design.cols(); ++k) {
    const Vector means =
        term_.from_rows(share.cwiseProduct(design.col(k))).array() / totals;
    design.col(k) -= term_.to_rows(means);
    means_.values().col(k) = means;
  }
  residual_ = design.norm() > 1e-14 * size ? Panel(design) : Panel(0, design.cols());
  gram_ = weighted_product(residual_, weight, residual_);
}

void StepsCoefficientUpdate::tune() {
  if (seen_ == 0) return;
  stands_in_ =
      is_large_ && was_accepted(policy_.steps_acceptance, 8).value_or(stands_in_);
  if (curvature_.size() == 0 || residual_.rows() > 0 || !model_.exposure->is_linear()) {
    find_directions();
  }
  reference_ = positions_ / seen_;
  // A flat direction would give proposals so far out that rounding decides their fate.
  steps_.set_weights((curvatures_ / seen_).cwiseMax(steps_.exponent() / 100), precision_);
  Panel pulls(means_.rows(), means_.cols());
  for (Index k = 0; k < means_.cols(); ++k) {
    pulls.values().col(k) = steps_.multiply(precision_, Vector(means_.values().col(k)));
  }
  curvature_ = weighted_product(means_, Vector::Ones(means_.rows()), pulls);
  seen_ = 0;
  positions_.setZero();
  curvatures_.setZero();
}

Quadratic StepsCoefficientUpdate::expand(const TermState& effects,
                                         const Vector& position) {
  const double variance = effects.hyper.smooth.value;
  const Vector gap = position - reference_;
  const Vector there = effects.smooth + means_ * gap;
  steps_.set_weights(steps_.mean_weights(steps_.gaps(there), variance), precision_);
  const Vector slope = column_products(means_, steps_.multiply(precision_, there));
  return {(slope - curvature_ * gap) / variance, curvature_ / variance};
}

void StepsCoefficientUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const double variance = effects.hyper.smooth.value;
  const Steps::Gaps before = steps_.gaps(effects.smooth);
  const Vector position = joint_.position(state);
  ++seen_;
  positions_ += position;
  curvatures_ += steps_.curvatures(before, variance);
  if (curvature_.size() == 0) return;

  const Quadratic prior = expand(effects, position);
  Quadratic posterior{prior.gradient, prior.precision + gram_};
  const bool moves_eta = residual_.rows() > 0;
  if (moves_eta) {
    posterior.gradient +=
        column_products(residual_, linear_gradient(model_, *tuning_, state));
  }
  joint_.add_priors(state, true, policy_, posterior, tally_, rng);
  const Vector step = posterior.draw(rng);

  Vector smooth = effects.smooth - means_ * step;
  const Steps::Gaps after = steps_.gaps(smooth);
  const double log_ratio = steps_.energy(before, variance) -
                           steps_.energy(after, variance) -
                           step.dot(prior.gradient - prior.precision * step / 2);
  const Change change{moves_eta ? residual_ * step : Vector::Zero(model_.rows()),
                      step.head(model_.x.cols())};
  if (!accept(change, log_ratio, state, rng)) return;
  effects.smooth.swap(smooth);
  steps_.draw_weights(after, variance, effects.precision, rng);
  joint_.commit(step, state);
}

}  // namespace lcar
