// The update of the coefficients of excess zeros, given eta.
#ifndef LCAR_MCMC_ZERO_UPDATE_H_
#define LCAR_MCMC_ZERO_UPDATE_H_

#include "math/ordering.h"
#include "math/slice.h"
#include "mcmc/update.h"

namespace lcar {

// Slice samples along directions in which the posterior is about uncorrelated.
class ZeroUpdate final : public Update {
 public:
  explicit ZeroUpdate(const Model& model) : model_(model) {
    const Matrix x = gather_rows(model.response.zero_x, model.response.zero_node);
    const Eigen::LLT<Matrix> root(0.1 * x.transpose() * x + model.zero_prior.precision);
    directions_ = root.matrixU().solve(Matrix::Identity(x.cols(), x.cols()));
  }

  void apply(State& state, const Proposal proposal, Rng& rng) override {
    if (proposal != Proposal::kSurrogate) return;
    const Likelihood& likelihood = *model_.likelihood;
    const CoefficientPrior& prior = model_.zero_prior;
    const Vector at_zeros = likelihood.family_at_zeros(state.eta, state.extras);
    for (Index k = 0; k < directions_.cols(); ++k) {
      const auto log_density = [&](const double step) {
        const Vector zero = state.extras.zero + step * directions_.col(k);
        return likelihood.zero_log_density(at_zeros, zero) +
               (zero - prior.mean).dot(prior.gradient(zero)) / 2;
      };
      state.extras.zero += slice_real(log_density, 0, 6, rng) * directions_.col(k);
    }
    state.log_kernel = likelihood.log_kernel(state.eta, state.extras);
  }

 private:
  const Model& model_;
  Matrix directions_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_ZERO_UPDATE_H_
