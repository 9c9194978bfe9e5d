#include "laplace/conditional.h"

namespace lcar {

namespace {

// Where the exposure makes eta nonlinear in a coefficient, alpha, that raises eta's mean
// and skews alpha. Adds the resulting terms to `force`, and returns the rise.
Vector add_curvature(const ModeFinder& finder, const Curvature& bend, Vector& force) {
  const Latent& latent = finder.latent();
  const auto& [direction, curvature] = bend;
  Vector alpha = Vector::Zero(latent.size());
  part(alpha, latent.beta()) = direction;
  const Vector with_alpha = finder.gaussian().solve(alpha);

  const Vector weighted = curvature.cwiseProduct(finder.derivatives().weight);
  const double half_variance = alpha.dot(with_alpha) / 2;
  force -= half_variance * latent.from_rows(weighted) +
           weighted.dot(latent.to_rows(with_alpha)) * alpha;
  return half_variance * curvature;
}

}  // namespace

Conditional::Conditional(const ModeFinder& finder)
    : covariance(finder.latent(), finder.gaussian()), variances(covariance.variances()) {
  constexpr double kStep = 0.01;
  const Latent& latent = finder.latent();
  const auto weight_at = [&](const double step) {
    return latent.model()
        .likelihood->distribution()
        .derivatives(finder.eta().array() + step, finder.dispersion())
        .weight;
  };
  const Vector above = weight_at(kStep);
  const Vector below = weight_at(-kStep);
  third = (below - above) / (2 * kStep);
  const Vector fourth =
      (2 * finder.derivatives().weight - above - below) / (kStep * kStep);

  const auto variance = variances.row.array();
  skew = third.array() * variance / 2;
  Vector force = latent.from_rows(skew);
  eta = finder.eta();
  const Vector beta = part(finder.mode(), latent.beta());
  for (const Curvature& bend : latent.model().exposure->curvature(beta)) {
    eta += add_curvature(finder, bend, force);
  }
  const Vector shift = finder.gaussian().solve(force);
  mean = finder.mode() + shift;
  eta += latent.to_rows(shift);
  next_order = force.dot(shift) / 2 + (fourth.array() * variance.square()).sum() / 8 +
               (skew.array().square() * variance).sum() / 3;
}

}  // namespace lcar
