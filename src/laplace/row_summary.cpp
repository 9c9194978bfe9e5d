#include "laplace/row_summary.h"

#include <cmath>

#include "model/surrogate.h"

namespace lcar {

Vector RowSummary::add(const double weight, const ModeFinder& finder,
                       const Conditional& conditional) {
  using Table = Eigen::ArrayXXd;  // Rows x quadrature nodes.
  const Distribution& likelihood = finder.latent().model().likelihood->distribution();
  const Derivatives& at = finder.derivatives();
  const Vector& variance = conditional.variances.row;
  const Index rows = variance.size();
  const Index nodes = quadrature_.nodes.size();
  // From the mode to the Gaussian's centre, which has every row's skew but this one's.
  const Vector gap =
      conditional.eta - finder.eta() - conditional.skew.cwiseProduct(variance);
  const Vector kernel = likelihood.log_kernel(finder.eta(), finder.dispersion());
  const Vector peak = kernel + likelihood.log_constant(finder.dispersion());

  Table step(rows, nodes);
  Table fitted(rows, nodes);
  Table log_lik(rows, nodes);  // Less `peak`.
  for (Index k = 0; k < nodes; ++k) {
    step.col(k) = gap + quadrature_.nodes[k] * variance.cwiseAbs().cwiseSqrt();
    const Vector eta = finder.eta() + step.col(k).matrix();
    fitted.col(k) = likelihood.mean(eta);
    log_lik.col(k) = likelihood.log_kernel(eta, finder.dispersion()) - kernel;
  }
  const Table expansion = step.colwise() * at.gradient.array() -
                          step.square().colwise() * at.weight.array() / 2;
  // A vectorised exp() need not reach zero, which a node without mass must have: its
  // values may be infinite.
  constexpr double kNegligible = -600;
  const Table misfit = log_lik - expansion;
  Table mass = (misfit > kNegligible).select(misfit.exp(), 0);
  mass.rowwise() *= quadrature_.weights.transpose().array();
  const Eigen::ArrayXd total = mass.rowwise().sum();
  mass.colwise() /= total;
  const auto average = [&](const Table& values) -> Vector {
    return (mass > 0).select(mass * values, 0).rowwise().sum();
  };

  const Vector mean_log_lik = average(log_lik);
  eta_.add(weight, finder.eta() + average(step), variance);
  fitted_.add(weight, average(fitted), Vector::Zero(rows));
  log_lik_.add(weight, peak + mean_log_lik,
               average(log_lik.square()) - mean_log_lik.cwiseAbs2());
  likelihood_.add(std::log(weight) + peak.array() + average(log_lik.exp()).array().log());
  Vector inverse = std::log(weight) - peak.array() - total.log();
  inverse += log_mean_exp_quadratic(-at.gradient, -at.weight, gap, variance);
  inverse_cpo_.add(inverse);
  dispersion_ += weight * finder.dispersion();
  return std::log(weight) - inverse.array();
}

Pointwise RowSummary::result() const {
  return {eta_.mean(),           eta_.covariance(),
          fitted_.mean(),        log_lik_.mean(),
          log_lik_.covariance(), likelihood_.value(),
          -inverse_cpo_.value(), {Vector::Constant(1, dispersion_), {}}};
}

}  // namespace lcar
