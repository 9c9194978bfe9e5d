#include "mcmc/coefficients/coefficient_update.h"

#include <algorithm>

#include "math/products.h"
#include "mcmc/shared/gaussian_step.h"

namespace lcar {

CoefficientUpdate::CoefficientUpdate(const Context& context, const Indices& joint,
                                     const Indices& others)
    : Update(context),
      joint_(model_, joint),
      directions_(joint_.directions()),
      absorbed_(directions_),
      others_(others),
      make_way_(model_, others) {
  for (const int t : others_) {
    const Term& term = model_.terms[t];
    Shift& shift = shifts_.emplace_back();
    const bool needs_level =
        model_.terms.size() > 1 || term.size() >= policy_.level_nodes;
    if (needs_level && !term.has_basis() && !term.structure().is_constrained()) {
      shift.level = directions_++;
    }
  }
  for (int k = 0; k < count(others_); ++k) {
    const Term& term = model_.terms[others_[k]];
    Shift& shift = shifts_[k];
    shift.smooth.setZero(term.size(), directions_);
    shift.nugget.setZero(term.has_nugget() ? term.size() : 0, directions_);
    if (shift.level >= 0) shift.smooth.col(shift.level).setOnes();
  }
  if (!model_.exposure->has_sources()) return;
  const Matrix& contrasts = model_.exposure_as<JointErrors>().contrasts();
  error_slopes_ = Matrix::Zero(directions_, contrasts.cols());
  error_slopes_.topRows(contrasts.rows()) = contrasts;
}

void CoefficientUpdate::tune() {
  eta_shift_.resize(model_.rows(), directions_);
  eta_shift_.leftCols(model_.x.cols()) = tuning_->x;
  joint_.fill_design(eta_shift_);
  make_way_.tune(*tuning_);
  if (!others_.empty()) absorb();
  for (int k = 0; k < count(others_); ++k) {
    const Term& term = model_.terms[others_[k]];
    Shift& shift = shifts_[k];
    if (shift.level >= 0)
      eta_shift_.col(shift.level) = term.to_rows(Vector::Ones(term.size()));
    summarise(term.structure(), shift);
  }
  fixed_precision_ = row_precision(eta_shift_);
}

// Sets the shifts so that the other terms together take up what they can of the change in
// eta. The last tuning's shifts are the first guess.
void CoefficientUpdate::absorb() {
  const Smoother& smoother = make_way_.smoother();
  Vector fit(smoother.size());
  for (Index d = 0; d < absorbed_; ++d) {
    for (int k = 0; k < count(shifts_); ++k) {
      part(fit, smoother.place(k).smooth) = shifts_[k].smooth.col(d);
      part(fit, smoother.place(k).nugget) = shifts_[k].nugget.col(d);
    }
    smoother.fit(-eta_shift_.col(d), fit);
    eta_shift_.col(d) += smoother.to_rows(fit);
    for (int k = 0; k < count(shifts_); ++k) {
      shifts_[k].smooth.col(d) = part(fit, smoother.place(k).smooth);
      shifts_[k].nugget.col(d) = part(fit, smoother.place(k).nugget);
    }
  }
}

// Call once a term's shifts are final.
void CoefficientUpdate::summarise(const Structure& structure, Shift& shift) const {
  shift.nugget_gram = shift.nugget.transpose() * shift.nugget;
  shift.current = false;
  shift.statistics.clear();
  const Index stored = structure.candidates() * directions_ * (directions_ + 1) / 2;
  if (structure.shape_count() == 0 ||
      static_cast<double>(stored) > policy_.stored_statistics ||
      !structure.has_brief_summary())
    return;
  for (Index k = 0; k < directions_; ++k) {
    for (Index l = 0; l <= k; ++l) {
      const Vector sum = shift.smooth.col(k) + (l < k ? 1 : 0) * shift.smooth.col(l);
      structure.summarise(sum, shift.statistics.emplace_back());
    }
  }
}

void CoefficientUpdate::update_gram(const Structure& structure, const TermState& effects,
                                    Shift& shift) const {
  Matrix& gram = shift.smooth_gram;
  gram.resize(directions_, directions_);
  for (Index k = 0; k < directions_; ++k) {
    if (shift.statistics.empty()) {
      gram.col(k) = shift.smooth.transpose() *
                    structure.multiply(effects.precision, shift.smooth.col(k));
      continue;
    }
    const auto form = [&](const Index l) {
      return structure.quadratic(shift.statistics[k * (k + 1) / 2 + l],
                                 effects.hyper.shape);
    };
    gram(k, k) = form(k);
    for (Index l = 0; l < k; ++l)
      gram(k, l) = gram(l, k) = (form(l) - gram(k, k) - gram(l, l)) / 2;
  }
  shift.shape = effects.hyper.shape;
  shift.current = !structure.is_mixture() && structure.has_brief_summary();
}

// The surrogate's precision in the directions.
Matrix CoefficientUpdate::row_precision(const Matrix& eta_shift) const {
  return cross_product(eta_shift, tuning_->surrogate.weight, eta_shift);
}

// The surrogate's posterior of the step, but for the priors of its own directions.
Quadratic CoefficientUpdate::conditional(const State& state, const Matrix& eta_shift) {
  Quadratic posterior{
      column_products(eta_shift, linear_gradient(model_, *tuning_, state)),
      has_fixed_design(model_) ? fixed_precision_ : row_precision(eta_shift)};
  posterior.gradient *= tuning_->strength(state.extras);
  posterior.precision *= tuning_->strength(state.extras);
  for (int k = 0; k < count(others_); ++k) {
    const Term& term = model_.terms[others_[k]];
    const TermState& effects = state.terms[others_[k]];
    const Hyper& hyper = effects.hyper;
    Shift& shift = shifts_[k];
    if (!shift.current || shift.shape != hyper.shape)
      update_gram(term.structure(), effects, shift);
    const Vector pull = term.structure().multiply(effects.precision, effects.smooth);
    posterior.gradient -= column_products(shift.smooth, pull) / hyper.smooth.value;
    posterior.precision += shift.smooth_gram / hyper.smooth.value;
    if (!term.has_nugget()) continue;
    posterior.gradient -=
        column_products(shift.nugget, effects.nugget) / hyper.nugget.value;
    posterior.precision += shift.nugget_gram / hyper.nugget.value;
  }
  return posterior;
}

// The other terms' priors, for their `shifts` against each column of errors.
void CoefficientUpdate::add_error_shifts(const State& state, const Matrix& shifts,
                                         Quadratic& posterior) const {
  const Matrix pulls = make_way_.pulls(state, shifts);
  Matrix cross = error_slopes_ * Matrix(shifts.transpose() * pulls) / 2;
  for (int k = 0; k < count(others_); ++k) {
    const auto [smooth, nugget] = make_way_.smoother().place(k);
    for (Index c = 0; c < pulls.cols(); ++c) {
      const auto pull = pulls.col(c);
      cross.col(c) += column_products(shifts_[k].smooth, part(pull, smooth));
      if (nugget.size() == 0) continue;
      cross.col(c) += column_products(shifts_[k].nugget, part(pull, nugget));
    }
  }
  const Matrix half = cross * error_slopes_.transpose();
  posterior.precision += half + half.transpose();
  posterior.gradient -= error_slopes_ * column_products(pulls, make_way_.effects(state));
}

void CoefficientUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const Index p = model_.x.cols();
  const bool has_sources = error_slopes_.size() > 0;
  Matrix scratch;
  MakeWay::Moves errors;
  if (has_sources) {
    errors = make_way_.absorb(model_.exposure_as<JointErrors>().by_row(state.exposure),
                              round_up(policy_.error_steps));
    scratch = eta_shift_;
    add_product(errors.eta, error_slopes_.transpose(), scratch);
  }
  const Matrix& eta_shift =
      has_sources ? scratch : current_design(model_, state, eta_shift_, scratch);
  Quadratic posterior = conditional(state, eta_shift);
  if (has_sources) add_error_shifts(state, errors.effects, posterior);
  // Joint errors let the counts' variance speak of the slopes too, which can give a mode
  // where a slope has the wrong sign. So a start follows the gradient from the means
  // alone. With the sources' own updates in between, it approaches generalised least
  // squares.
  if (has_sources && proposal == Proposal::kStart) {
    posterior.gradient = conditional(state, eta_shift_).gradient;
  }
  joint_.add_priors(state, proposal == Proposal::kSurrogate, policy_, posterior, tally_,
                    rng);

  // Over-relaxation needs the same posterior both ways, so no variance may have moved.
  const double overshoot = has_sources ? policy_.error_overshoot : policy_.overshoot;
  const auto [step, log_ratio] =
      GaussianStep(posterior, proposal, joint_.directions() == p ? overshoot : 0, rng);
  Change change{Vector::Zero(model_.rows()), step.head(p), nullptr,
                tuning_->strength(state.extras)};
  add_columns(eta_shift, step, change.eta);
  if (!accept(change, log_ratio, state, rng)) return;

  joint_.commit(step, state);
  if (has_sources) {
    make_way_.add(errors.effects.lazyProduct(column_products(error_slopes_, step)),
                  state);
  }
  for (int k = 0; k < count(others_); ++k) {
    TermState& effects = state.terms[others_[k]];
    add_columns(shifts_[k].smooth, step, effects.smooth);
    if (effects.nugget.size() > 0) add_columns(shifts_[k].nugget, step, effects.nugget);
  }
}

}  // namespace lcar
