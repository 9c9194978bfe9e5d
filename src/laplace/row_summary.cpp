#include "laplace/row_summary.h"

#include <array>
#include <cmath>

#include "math/pack_math.h"
#include "model/surrogate.h"

namespace lcar {

namespace {

// A vectorised exp() does not reach zero, which a node without mass must have: its values
// may be infinite. So a log mass below this counts as none.
constexpr double kNoMass = -600;

// By row: sums over the nodes of a quadrature, of their mass times each of these.
struct Sums {
  explicit Sums(const Index rows)
      : one(Vector::Zero(rows)),
        step(one),
        fitted(one),
        log_lik(one),
        square(one),
        lik(one) {}

  // A node has this `weight` under the Gaussian. It is `steps` from the mode, where the
  // likelihood has the derivatives `at`, and the log-likelihood is `gain` above the
  // mode's.
  void add(const double weight, const Vector& steps, const Derivatives& at,
           const Vector& means, const Vector& gain) {
    for_packs(steps.size(),
              [weight, steps = steps.data(), slope = at.gradient.data(),
               bend = at.weight.data(), means = means.data(), gain = gain.data(),
               sums = std::array{one.data(), step.data(), fitted.data(), log_lik.data(),
                                 square.data(), lik.data()}](const auto row) LCAR_INLINE {
                const auto misfit =
                    row(gain) - row(steps) * (row(slope) - 0.5 * row(steps) * row(bend));
                const auto mass = weight * packed::exp(misfit);
                const auto add_to = [&](double* const sum,
                                        const auto& value) LCAR_INLINE {
                  row.put(sum, row(sum) + if_below(kNoMass, misfit, value, 0.0));
                };
                add_to(sums[0], mass);
                add_to(sums[1], mass * row(steps));
                add_to(sums[2], mass * row(means));
                add_to(sums[3], mass * row(gain));
                add_to(sums[4], mass * row(gain) * row(gain));
                add_to(sums[5], mass * packed::exp(row(gain)));
              });
  }

  Vector average(const Vector& sum) const { return sum.cwiseQuotient(one); }

  Vector one;
  Vector step;
  Vector fitted;
  Vector log_lik;  // These three are of the gain.
  Vector square;
  Vector lik;
};

}  // namespace

Vector RowSummary::add(const double weight, const ModeFinder& finder,
                       const Conditional& conditional) {
  const Distribution& likelihood = finder.latent().model().likelihood->distribution();
  const Derivatives& at = finder.derivatives();
  const Vector& variance = conditional.variances.row;
  const Vector sd = variance.cwiseAbs().cwiseSqrt();
  // From the mode to the Gaussian's centre, which has every row's skew but this one's.
  const Vector gap =
      conditional.eta - finder.eta() - conditional.skew.cwiseProduct(variance);
  const Vector kernel = likelihood.log_kernel(finder.eta(), finder.dispersion());
  const Vector peak = kernel + likelihood.log_constant(finder.dispersion());

  Sums sums(sd.size());
  for (Index k = 0; k < quadrature_.nodes.size(); ++k) {
    const Vector steps = gap + quadrature_.nodes[k] * sd;
    const Vector eta = finder.eta() + steps;
    sums.add(quadrature_.weights[k], steps, at, likelihood.mean(eta),
             likelihood.log_kernel(eta, finder.dispersion()) - kernel);
  }

  const Vector mean_log_lik = sums.average(sums.log_lik);
  eta_.add(weight, finder.eta() + sums.average(sums.step), variance);
  fitted_.add(weight, sums.average(sums.fitted), Vector::Zero(sd.size()));
  log_lik_.add(weight, peak + mean_log_lik,
               sums.average(sums.square) - mean_log_lik.cwiseAbs2());
  likelihood_.add(std::log(weight) + peak.array() + log_of(sums.average(sums.lik)));
  Vector inverse = std::log(weight) - peak.array() - log_of(sums.one);
  inverse += log_mean_exp_quadratic(-at.gradient, -at.weight, gap, variance);
  inverse_cpo_.add(inverse);
  dispersion_ += weight * finder.dispersion();
  return std::log(weight) - inverse.array();
}

void RowSummary::merge(const RowSummary& other) {
  eta_.merge(other.eta_);
  fitted_.merge(other.fitted_);
  log_lik_.merge(other.log_lik_);
  likelihood_.merge(other.likelihood_);
  inverse_cpo_.merge(other.inverse_cpo_);
  dispersion_ += other.dispersion_;
}

Pointwise RowSummary::result() const {
  return {eta_.mean(),           eta_.covariance(),
          fitted_.mean(),        log_lik_.mean(),
          log_lik_.covariance(), likelihood_.value(),
          -inverse_cpo_.value(), {Vector::Constant(1, dispersion_), {}}};
}

}  // namespace lcar
