#include "mcmc/variances/noise_trade_update.h"

#include "mcmc/linearisation.h"
#include "mcmc/variances/ratio_curve.h"

namespace lcar {

void NoiseTradeUpdate::tune() {
  walk_.width.adjust(0.6, 0.6);
  level_ = regression(model_, *tuning_).colwise().sum();
  level_rows_ = model_.x * level_;
}

// Two of Newton's steps. `rest` is eta without the effects.
NoiseTradeUpdate::Law NoiseTradeUpdate::law(const Vector& rest, const Extras& extras,
                                            const double variance) const {
  Law found;
  for (int step = 0; step < 2; ++step) {
    const Vector centre = step == 0 ? tuning_->centre : rest + term_.to_rows(found.mean);
    const Surrogate about =
        Surrogate::about(centre, model_.likelihood->derivatives(centre, extras));
    const Eigen::ArrayXd spread =
        (term_.node_weights(about.weight.cwiseMax(0)).array() + 1 / variance).inverse();
    found = {spread * term_.from_rows(about.gradient(rest)).array(), spread.sqrt()};
  }
  return found;
}

void NoiseTradeUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const double before = state.extras.dispersion[0];
  const double sum = effects.hyper.nugget.value + before;
  const double from = std::atan(std::sqrt(effects.hyper.nugget.value / before));
  const double to = walk_.propose(from, rng);
  Hyper hyper = effects.hyper;
  hyper.nugget = Variance::from_value(sum * std::pow(std::sin(to), 2));
  RowState rows{state.eta - term_.to_rows(effects.nugget), state.extras, {}};
  const Law now = law(rows.eta, rows.extras, effects.hyper.nugget.value);
  rows.extras.dispersion[0] = sum * std::pow(std::cos(to), 2);
  // Noise of mean 1 lowers the logarithm of a count by about half its variance.
  const double rise = (rows.extras.dispersion[0] - before) / 2;
  const Vector beta = state.beta + rise * level_;
  rows.eta += rise * level_rows_;
  const Law next = law(rows.eta, rows.extras, hyper.nugget.value);
  Vector nugget = next.mean + next.sd / now.sd * (effects.nugget.array() - now.mean);
  rows.eta += term_.to_rows(nugget);
  rows.evaluate(model_);

  const auto log_density = [&](const RowState& at, const Hyper& own, const Vector& values,
                               const Vector& coefficients, const double angle) {
    return at.log_kernel.sum() + model_.log_dispersion_weight(at.extras.dispersion) +
           term_.log_prior(own.smooth, own.nugget) +
           term_.log_gaussian(own.nugget, values.squaredNorm()) +
           model_.prior.gradient(coefficients).dot(coefficients - model_.prior.mean) / 2 +
           RatioCurve::log_jacobian(angle);
  };
  const double log_ratio =
      log_density(rows, hyper, nugget, beta, to) -
      log_density(state, effects.hyper, effects.nugget, state.beta, from) +
      log_of(next.sd / now.sd).sum();
  if (!walk_.record(to, accept(rows, log_ratio, state, rng))) return;
  state.beta = beta;
  effects.nugget.swap(nugget);
  effects.hyper = hyper;
}

}  // namespace lcar
