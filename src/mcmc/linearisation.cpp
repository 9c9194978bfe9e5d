#include "mcmc/linearisation.h"

#include "math/dense_cholesky.h"

namespace lcar {

void linearise(const Model& model, Tuning& tuning) {
  tuning.x = model.design_at(tuning.beta);
  tuning.offset = model.exposure->value(tuning.beta, model.exposure->start());
}

Vector nonlinear_part(const Model& model, const Tuning& tuning, const Vector& beta) {
  if (model.exposure->is_linear()) return {};
  return model.exposure->value(beta, {}) - tuning.offset -
         (tuning.x - model.x) * (beta - tuning.beta);
}

Vector linear_eta(const Model& model, const Tuning& tuning, const State& state) {
  if (model.exposure->is_linear()) return state.eta;
  return state.eta - nonlinear_part(model, tuning, state.beta);
}

Vector linear_gradient(const Model& model, const Tuning& tuning, const State& state) {
  if (model.exposure->is_linear()) return tuning.surrogate.gradient(state.eta);
  return tuning.surrogate.gradient(linear_eta(model, tuning, state));
}

const Matrix& current_design(const Model& model, const State& state, const Matrix& tuned,
                             Matrix& scratch) {
  // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): callers pass members.
  if (has_fixed_design(model)) return tuned;
  scratch = tuned;
  model.exposure->add_derivative(state.beta, state.exposure,
                                 scratch.leftCols(model.x.cols()));
  return scratch;
}

Matrix regression(const Model& model, const Tuning& tuning) {
  const Matrix weighted = tuning.surrogate.weight.asDiagonal() * tuning.x;
  return DenseCholesky(tuning.x.transpose() * weighted + model.prior.precision)
      .solve_rows(weighted);
}

}  // namespace lcar
