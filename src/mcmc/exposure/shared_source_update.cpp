#include "mcmc/exposure/shared_source_update.h"

#include "math/ordering.h"
#include "math/products.h"
#include "mcmc/shared/gaussian_step.h"

namespace lcar {

void SharedSourceUpdate::tune() {
  unit_weight_ = sum_by(tuning_->surrogate.weight, spec_.unit, spec_.units);
}

void SharedSourceUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const double strength = tuning_->strength(state.extras);
  const double tightness = std::exp(-state.exposure.log_size);
  const Vector now = slopes(state);
  const Vector weight = strength * unit_weight_;
  const Vector gradient =
      strength * sum_by(tuning_->surrogate.gradient(state.eta), spec_.unit, spec_.units);
  Vector change = Vector::Zero(spec_.units);  // In eta.
  Vector steps(spec_.area_starts.front());
  double log_ratio = 0;
  const int blocks = count(spec_.shared);
  const bool backwards = rng.index(2) == 1;
  for (int turn = 0; turn < blocks; ++turn) {
    const auto& [sources, units, loadings] =
        spec_.shared[backwards ? blocks - 1 - turn : turn];
    Vector stacked = Vector::Zero(loadings.rows());
    add_columns(loadings, now, stacked);
    const Matrix reach =
        Eigen::Map<const Matrix>(stacked.data(), units.size(), sources.size());
    Quadratic posterior{
        column_products(reach,
                        part(gradient, units) -
                            part(weight, units).cwiseProduct(part(change, units))) -
            tightness * part(state.exposure.sources, sources),
        cross_product(reach, part(weight, units), reach)};
    posterior.precision.diagonal().array() += tightness;
    const GaussianStep made(posterior, proposal, policy_.error_overshoot, rng);
    part(steps, sources) = made.step;
    log_ratio += made.log_ratio;
    add_product(reach, part(steps, sources), part(change, units));
  }
  if (!accept({gather(change, spec_.unit), {}, nullptr, strength}, log_ratio, state, rng))
    return;
  state.exposure.sources.head(steps.size()) += steps;
  errors_.add_shared(steps, state.exposure);
}

}  // namespace lcar
