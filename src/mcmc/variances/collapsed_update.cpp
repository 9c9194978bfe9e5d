#include "mcmc/variances/collapsed_update.h"

#include "math/pack_math.h"

namespace lcar {

bool CollapsedUpdate::suits(const Model& model, const Term& term) {
  const bool has_noise =
      term.has_nugget() || (model.likelihood->has_dispersion() &&
                            model.response.groups == 1 && term.is_by_row());
  return has_noise && Spectrum::suits(term.structure());
}

CollapsedUpdate::CollapsedUpdate(const Model& model, const int term)
    : model_(model), term_index_(term), term_(model.terms[term]), field_(model, term_) {}

// The stand-in matches each row's likelihood at its peak, whose place no dispersion
// changes.
void CollapsedUpdate::tune(const Tuning& tuning) {
  constexpr double kLeastWeight = 1e-8;
  Hyper typical = tuning.hyper[term_index_];
  if (term_.has_nugget()) {
    own_variance_ =
        term_.node_weights(tuning.surrogate.weight).cwiseMax(kLeastWeight).cwiseInverse();
  } else {
    typical.nugget = Variance::from_value(tuning.extras.dispersion[0]);
    reading_ = model_.likelihood->start();
    const Derivatives at = model_.likelihood->derivatives(reading_, tuning.extras);
    const Eigen::ArrayXd variance = at.weight.array().max(kLeastWeight).inverse();
    reading_.array() += at.gradient.array() * variance;
    own_variance_ = (variance - typical.nugget.value).max(0);
  }
  field_.tune(typical);
  const double signal = field_.variance(typical);
  const double known = (signal / (signal + own_variance_.array())).mean();
  leads_ = known > 0.5 && (tried_ < 32 || passed_ > 0.3 * tried_);
  tried_ = passed_ = 0;
}

void CollapsedUpdate::move_with_nugget(TermState& effects, Rng& rng) {
  effects.nugget += effects.smooth;
  effects.smooth = field_.redraw(effects.nugget, effects.hyper, rng);
  effects.nugget -= effects.smooth;
}

double CollapsedUpdate::misfit(const Vector& eta, const Vector& log_kernel,
                               const Vector& dispersion) const {
  return model_.likelihood->total_constant(dispersion) +
         sum_packs(eta.size(), [shared = dispersion[0], own = own_variance_.data(),
                                reading = reading_.data(), predictor = eta.data(),
                                kernel = log_kernel.data()](const auto at) LCAR_INLINE {
           const auto variance = shared + at(own);
           const auto gap = at(reading) - at(predictor);
           return at(kernel) +
                  0.5 * (packed::log_of_normal(variance) + gap * gap / variance);
         });
}

bool CollapsedUpdate::move_with_dispersion(State& state, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  Vector sum = rng.normals(term_.size());
  for_packs(sum.size(),
            [shared = state.extras.dispersion[0], own = own_variance_.data(),
             reading = reading_.data(), eta = state.eta.data(),
             field = effects.smooth.data(), out = sum.data()](const auto at) LCAR_INLINE {
              const auto share = shared / (shared + at(own));
              const auto variance = share * at(own);
              const auto sd =
                  if_below(0.0, variance, variance * packed::inverse_root(variance), 0.0);
              at.put(out, at(field) + share * (at(reading) - at(eta)) + sd * at(out));
            });
  Hyper hyper = effects.hyper;
  hyper.nugget = Variance::from_value(state.extras.dispersion[0]);
  Vector smooth = field_.redraw(sum, hyper, rng);
  Extras extras = state.extras;
  extras.dispersion[0] = hyper.nugget.value;
  Vector eta = state.eta + (smooth - effects.smooth);
  Vector log_kernel = model_.likelihood->log_kernel(eta, extras);
  if (!rng.accept(misfit(eta, log_kernel, extras.dispersion) -
                  misfit(state.eta, state.log_kernel, state.extras.dispersion))) {
    return false;
  }
  state.eta.swap(eta);
  state.log_kernel.swap(log_kernel);
  state.extras = extras;
  effects.smooth.swap(smooth);
  effects.hyper.smooth = hyper.smooth;
  effects.hyper.shape = hyper.shape;
  return true;
}

void CollapsedUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kStart || (proposal == Proposal::kSurrogate && !leads_))
    return;
  TermState& effects = state.terms[term_index_];
  if (term_.has_nugget()) {
    move_with_nugget(effects, rng);
  } else {
    ++tried_;
    if (!move_with_dispersion(state, rng)) return;
    ++passed_;
  }
  if (!effects.hyper.shape.empty()) {
    term_.structure().assemble(effects.hyper.shape, effects.precision);
  }
}

}  // namespace lcar
