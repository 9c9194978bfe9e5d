#include "mcmc/effects/nested_terms_update.h"

#include <cmath>
#include <utility>

namespace lcar {

NestedTermsUpdate::NestedTermsUpdate(const Context& context, const Nesting& nesting)
    : Update(context),
      coarse_(model_.terms[nesting.coarse]),
      fine_(model_.terms[nesting.fine]),
      nesting_(nesting) {
  const Nesting::Entries entries = nesting.entries(model_);
  const Nesting::SharedLowRank low_rank = nesting.low_rank(model_);
  cholesky_ =
      std::make_unique<CorrectedCholesky>(coarse_.size(), entries.all, low_rank.span);
  sides_[0].values.resize(entries.own);
  sides_[1].values.resize(count(entries.all) - entries.own);
  sides_[0].strength = low_rank.coarse_strength;
  sides_[1].strength = low_rank.fine_strength;
}

void NestedTermsUpdate::tune() { width_.adjust(0.4, 5); }

void NestedTermsUpdate::read_priors(const State& state) {
  const TermState& coarse = state.terms[nesting_.coarse];
  const TermState& fine = state.terms[nesting_.fine];
  double* next = sides_[0].values.data();
  const auto add = [&](int /*i*/, int /*j*/, const double value) { *next++ = value; };
  coarse_.structure().visit_entries(coarse.precision, add);
  next = sides_[1].values.data();
  nesting_.visit_fine(fine_.structure(), fine.precision, add);

  sides_[0].gradient = -coarse_.structure().multiply(coarse.precision, coarse.smooth);
  sides_[0].quadratic = -sides_[0].gradient.dot(coarse.smooth);
  const Vector pull = fine_.structure().multiply(fine.precision, fine.smooth);
  sides_[1].gradient = nesting_.to_coarse(pull, coarse_.size());
  sides_[1].quadratic = pull.dot(fine.smooth);
}

NestedTermsUpdate::Conditional NestedTermsUpdate::condition(const double ratio,
                                                            Rng& rng) {
  Vector values(sides_[0].values.size() + sides_[1].values.size());
  values << sides_[0].values / ratio, sides_[1].values;
  cholesky_->factorise(Vector(), values, sides_[0].strength / ratio + sides_[1].strength);
  const Vector gradient = sides_[0].gradient / ratio + sides_[1].gradient;
  Conditional result{cholesky_->solve(gradient),
                     cholesky_->draw(Vector::Zero(coarse_.size()), rng),
                     cholesky_->log_det()};
  result.quadratic =
      sides_[0].quadratic / ratio + sides_[1].quadratic - gradient.dot(result.mean);
  return result;
}

// The log density of the variances' logarithms, between states that share one ratio of
// the quadratic form to the fine variance.
double NestedTermsUpdate::log_density(const Hyper& coarse, const Hyper& fine,
                                      const Conditional& at) const {
  const int free = coarse_.size() - (nesting_.centred ? 1 : 0);
  return coarse_.log_prior(coarse.smooth, coarse.nugget) +
         fine_.log_prior(fine.smooth, fine.nugget) + coarse_.log_gaussian(coarse.smooth) +
         fine_.log_gaussian(fine.smooth) + (free * fine.smooth.log - at.log_det) / 2;
}

void NestedTermsUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& coarse = state.terms[nesting_.coarse];
  TermState& fine = state.terms[nesting_.fine];
  read_priors(state);
  const double log_ratio = coarse.hyper.smooth.log - fine.hyper.smooth.log;
  const double proposed = log_ratio + width_.value() * rng.normal();
  Conditional at = condition(std::exp(log_ratio), rng);

  bool accepted = false;
  tally_.attempt([&] {
    Conditional next = condition(std::exp(proposed), rng);
    Hyper outer = coarse.hyper;
    Hyper inner = fine.hyper;
    inner.smooth =
        Variance::from_value(inner.smooth.value * next.quadratic / at.quadratic);
    outer.smooth = Variance::from_log(inner.smooth.log + proposed);
    accepted = accept(
        log_density(outer, inner, next) - log_density(coarse.hyper, fine.hyper, at), rng);
    if (!accepted) return;
    coarse.hyper = outer;
    fine.hyper = inner;
    at = std::move(next);
  });
  width_.record(accepted);
  Vector step = at.mean + std::sqrt(fine.hyper.smooth.value) * at.noise;
  // The fine term's stiff prior keeps the step's sum near zero, but not at it.
  if (nesting_.centred) step.array() -= step.mean();
  coarse.smooth += step;
  fine.smooth -= nesting_.to_fine(step);
}

}  // namespace lcar
