#include "mcmc/family/zero_update.h"

#include "math/ordering.h"
#include "math/slice.h"

namespace lcar {

ZeroUpdate::ZeroUpdate(const Context& context)
    : Update(context),
      x_(gather_rows(model_.response.zero_x, model_.response.zero_node)),
      sum_(Vector::Zero(x_.cols())) {}

// The directions come from a logistic regression's information, at the mean so far.
void ZeroUpdate::tune() {
  const Vector log_odds = x_ * sum_ / std::max(seen_, 1.0);
  const Vector weight = log_odds.unaryExpr(&log_logistic_density).array().exp();
  sum_.setZero();
  seen_ = 0;
  directions_ = DenseCholesky(x_.transpose() * weight.asDiagonal() * x_ +
                              model_.zero_prior.precision)
                    .inverse_root();
}

void ZeroUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  constexpr double kWidth = 20;
  const Likelihood& likelihood = *model_.likelihood;
  const CoefficientPrior& prior = model_.zero_prior;
  const Vector at_zeros = likelihood.family_at_zeros(state.eta, state.extras);
  double latest = 0;
  const auto evaluate = [&](const Vector& zero) {
    return latest = likelihood.zero_log_density(at_zeros, zero) +
                    (zero - prior.mean).dot(prior.gradient(zero)) / 2;
  };
  evaluate(state.extras.zero);
  for (Index k = 0; k < directions_.cols(); ++k) {
    const auto log_density = [&](const double step) {
      return evaluate(state.extras.zero + step * directions_.col(k));
    };
    // A slice ends on the point that it returns, so `latest` is the current density.
    const double lower = -kWidth * rng.uniform();
    const double step = proposal == Proposal::kWalk
                            ? slice_real(log_density, 0, 2 * kWidth, rng)
                            : shrink_slice(log_density, 0, latest - rng.exponential(),
                                           lower, lower + kWidth, rng);
    state.extras.zero += step * directions_.col(k);
  }
  likelihood.set_zero_kernels(at_zeros, state.extras.zero, state.log_kernel);
  ++tally_.accepted;
  sum_ += state.extras.zero;
  ++seen_;
}

}  // namespace lcar
