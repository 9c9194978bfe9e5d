#include "laplace/mode.h"

#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "laplace/secants.h"
#include "model/surrogate.h"

namespace lcar {

ModeFinder::ModeFinder(const Model& model, Vector eta, Monitor& monitor)
    : latent_(model), monitor_(monitor), gaussian_(latent_) {
  point_.eta = std::move(eta);
}

ModeFinder::Point ModeFinder::evaluate(Vector x) {
  const Distribution& likelihood = latent_.model().likelihood->distribution();
  Point point;
  point.eta = latent_.linearise(x);
  point.at = likelihood.derivatives(point.eta, dispersion());
  point.gradient = latent_.prior_gradient(setting_, x);
  point.log_density = likelihood.log_kernel(point.eta, dispersion()).sum() +
                      latent_.log_prior(setting_, x, point.gradient);
  point.gradient += latent_.from_rows(point.at.gradient);
  point.x = std::move(x);
  return point;
}

// One step of iteratively reweighted least squares, from eta alone.
void ModeFinder::start() {
  const Surrogate surrogate = Surrogate::about(
      point_.eta,
      latent_.model().likelihood->distribution().derivatives(point_.eta, dispersion()));
  gaussian_.factorise(setting_, surrogate.weight);
  point_.x =
      gaussian_.solve(latent_.from_rows(surrogate.linear) +
                      latent_.prior_gradient(setting_, Vector::Zero(latent_.size())));
}

// Halves the step until it does not lower the density by more than rounding. Returns the
// point that it has left.
ModeFinder::Point ModeFinder::climb(const Vector& step) {
  constexpr int kMaxHalvings = 60;
  const double floor = point_.log_density - 1e-12 * (1 + std::abs(point_.log_density));
  for (int halvings = 0; halvings < kMaxHalvings; ++halvings) {
    Point next = evaluate(point_.x + std::ldexp(1.0, -halvings) * step);
    if (next.log_density >= floor) return std::exchange(point_, std::move(next));
  }
  return point_;
}

// An old factor is kept while, at their present rate, its steps will converge for less
// than a new one would cost. The search ends only on a factor made at the mode itself.
double ModeFinder::find(Hypers hyper) {
  constexpr int kMaxSteps = 400;
  constexpr double kTolerance = 1e-9;  // On the squared step, in posterior SDs.
  setting_ = Setting(latent_.model(), std::move(hyper));
  const Distribution& likelihood = latent_.model().likelihood->distribution();
  const double constant =
      likelihood.has_dispersion() ? likelihood.log_constant(dispersion()).sum() : 0;
  if (point_.x.size() == 0) start();
  point_ = evaluate(point_.x);
  if (!gaussian_.is_factorised()) gaussian_.factorise(setting_, point_.at.weight);
  // A factorisation costs more steps, the longer its columns are.
  const double patience =
      7 + static_cast<double>(gaussian_.sparse_block().sparse().entries()) /
              (8 * latent_.size());
  double previous = std::numeric_limits<double>::infinity();
  Secants secants;
  for (int steps = 0; steps < kMaxSteps; ++steps) {
    monitor_.check();
    Vector step = secants.solve(gaussian_, point_.gradient);
    double decrement = step.dot(point_.gradient);
    if (decrement < kTolerance ||
        decrement * std::pow(decrement / previous, patience) > kTolerance) {
      gaussian_.factorise(setting_, point_.at.weight);
      secants.clear();
      step = gaussian_.solve(point_.gradient);
      decrement = step.dot(point_.gradient);
      if (decrement < 100 * kTolerance)
        return point_.log_density + constant - gaussian_.log_det() / 2;
    }
    const Point left = climb(step);
    secants.add(point_.x - left.x, left.gradient - point_.gradient);
    previous = decrement;
  }
  throw std::runtime_error("The search for the posterior mode did not converge.");
}

}  // namespace lcar
