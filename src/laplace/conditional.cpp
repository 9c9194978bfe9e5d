#include "laplace/conditional.h"

namespace lcar {

Conditional::Conditional(const ModeFinder& finder)
    : variances(finder.gaussian().variances()) {
  constexpr double kStep = 0.01;
  const Latent& latent = finder.latent();
  const auto weight_at = [&](const double step) {
    return latent.model()
        .likelihood->derivatives(finder.eta().array() + step, finder.dispersion())
        .weight;
  };
  const Vector above = weight_at(kStep);
  const Vector below = weight_at(-kStep);
  third = (below - above) / (2 * kStep);
  const Vector fourth =
      (2 * finder.derivatives().weight - above - below) / (kStep * kStep);

  const auto variance = variances.row.array();
  skew = third.array() * variance / 2;
  const Vector force = latent.from_rows(skew);
  const Vector shift = finder.gaussian().solve(force);
  mean = finder.mode() + shift;
  eta = finder.eta() + latent.to_rows(shift);
  next_order = force.dot(shift) / 2 + (fourth.array() * variance.square()).sum() / 8 +
               (skew.array().square() * variance).sum() / 3;
}

}  // namespace lcar
