#include "mcmc/variances/collapsed_update.h"

#include "math/pack_math.h"

namespace lcar {

// The Gaussian reading matches each row's likelihood at its peak, whose place no
// dispersion changes.
void CollapsedUpdate::tune() {
  constexpr double kLeastWeight = 1e-8;
  Hyper typical = tuning_->hyper[term_index_];
  if (term_.has_nugget()) {
    own_variance_ = term_.node_weights(tuning_->surrogate.weight)
                        .cwiseMax(kLeastWeight)
                        .cwiseInverse();
  } else {
    typical.nugget = Variance::from_value(tuning_->extras.dispersion[0]);
    reading_ = model_.likelihood->start();
    const Derivatives at = model_.likelihood->derivatives(reading_, tuning_->extras);
    const Eigen::ArrayXd variance = at.weight.array().max(kLeastWeight).inverse();
    reading_.array() += at.gradient.array() * variance;
    own_variance_ = (variance - typical.nugget.value).max(0);
  }
  field_.tune(typical);
  const double signal = field_.variance(typical);
  const double known = (signal / (signal + own_variance_.array())).mean();
  stands_in_ = known > policy_.collapsed_data_share &&
               was_accepted(policy_.collapsed_acceptance, 32).value_or(true);
}

void CollapsedUpdate::move_with_nugget(TermState& effects, Rng& rng) {
  effects.nugget += effects.smooth;
  effects.smooth = field_.redraw(effects.nugget, effects.hyper, rng);
  effects.nugget -= effects.smooth;
  ++tally_.accepted;
}

double CollapsedUpdate::misfit(const RowState& rows) const {
  return model_.likelihood->total_constant(rows.extras.dispersion) +
         sum_packs(model_.rows(),
                   [shared = rows.extras.dispersion[0], own = own_variance_.data(),
                    reading = reading_.data(), predictor = rows.eta.data(),
                    kernel = rows.log_kernel.data()](const auto at) LCAR_INLINE {
                     const auto variance = shared + at(own);
                     const auto gap = at(reading) - at(predictor);
                     return at(kernel) + 0.5 * (packed::log_of_normal(variance) +
                                                gap * gap / variance);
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
  RowState proposed{state.eta + (smooth - effects.smooth), state.extras, {}};
  proposed.extras.dispersion[0] = hyper.nugget.value;
  proposed.evaluate(model_);
  if (!accept(proposed, misfit(proposed) - misfit(state), state, rng)) return false;
  effects.smooth.swap(smooth);
  effects.hyper.smooth = hyper.smooth;
  effects.hyper.shape = hyper.shape;
  return true;
}

void CollapsedUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  if (term_.has_nugget()) {
    move_with_nugget(effects, rng);
  } else if (!move_with_dispersion(state, rng)) {
    return;
  }
  if (!effects.hyper.shape.empty()) {
    term_.structure().assemble(effects.hyper.shape, effects.precision);
  }
}

}  // namespace lcar
