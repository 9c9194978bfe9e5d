#include "mcmc/update.h"

#include "math/pack.h"

namespace lcar {
namespace {

// What within-area exposure adds to eta at `beta`, beyond its linear approximation.
Vector curvature(const Model& model, const Tuning& tuning, const Vector& beta) {
  return model.within->offset(beta) - tuning.offset -
         (tuning.x - model.x) * (beta - tuning.beta);
}

}  // namespace

Vector linear_eta(const Model& model, const Tuning& tuning, const State& state) {
  return model.within ? state.eta - curvature(model, tuning, state.beta) : state.eta;
}

Vector linear_gradient(const Model& model, const Tuning& tuning, const State& state) {
  if (!model.within) return tuning.surrogate.gradient(state.eta);
  return tuning.surrogate.gradient(linear_eta(model, tuning, state));
}

void add_errors(const Model& model, const State& state, Eigen::Ref<Matrix> x) {
  for (int k = 0; k < count(state.pollutants); ++k) {
    x.noalias() += gather(state.pollutants[k].error, model.uncertain.unit) *
                   model.uncertain.pollutants[k].contrast.transpose();
  }
}

Matrix regression(const Model& model, const Tuning& tuning) {
  Matrix weighted = tuning.surrogate.weight.asDiagonal() * tuning.x;
  if (tuning.x.cols() == 0) return weighted;
  const Matrix precision = tuning.x.transpose() * weighted + model.prior.precision;
  return precision.llt().solve(weighted.transpose()).transpose();
}

bool accept_change(const Model& model, const Tuning& tuning, const Change& change,
                   const double log_ratio, State& state, Rng& rng) {
  const bool moves_beta = change.beta.size() > 0;
  Vector eta = state.eta + change.eta;
  Vector straight;  // The state's eta, linearised, if that differs.
  if (moves_beta && model.within) {
    const Vector before = curvature(model, tuning, state.beta);
    straight = state.eta - before;
    eta += curvature(model, tuning, state.beta + change.beta) - before;
  }
  Vector log_kernel = model.likelihood->log_kernel(eta, state.extras);
  const Surrogate& surrogate = change.surrogate ? *change.surrogate : tuning.surrogate;
  const double unexpected =
      sum_packs(eta.size(), [from = (straight.size() > 0 ? straight : state.eta).data(),
                             step = change.eta.data(), before = state.log_kernel.data(),
                             after = log_kernel.data(), linear = surrogate.linear.data(),
                             weight = surrogate.weight.data(),
                             strength = change.strength](const auto at) LCAR_INLINE {
        const auto slope = at(linear) - at(weight) * (at(from) + 0.5 * at(step));
        return at(after) - at(before) - strength * at(step) * slope;
      });
  if (!rng.accept(log_ratio + unexpected)) return false;
  state.eta.swap(eta);
  state.log_kernel.swap(log_kernel);
  if (moves_beta) state.beta += change.beta;
  return true;
}

}  // namespace lcar
