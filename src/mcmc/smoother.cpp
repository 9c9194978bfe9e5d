#include "mcmc/smoother.h"

#include <utility>

namespace lcar {

Smoother::Smoother(const Term& term, const Hyper& hyper, const Vector& weight)
    : term_(term),
      hyper_(hyper),
      weight_(weight),
      node_weight_(sum_by(weight, term.node(), term.size())) {
  term.structure().assemble(hyper.shape, precision_);
  const double nugget = term.has_nugget() ? hyper.nugget.value : 0;
  kept_ = (1 + nugget * node_weight_.array()).inverse();
}

// The posterior precision of the structured effects, times u.
Vector Smoother::multiply(const Vector& u) const {
  return term_.structure().multiply(precision_, u) / hyper_.smooth.value +
         kept_.cwiseProduct(node_weight_).cwiseProduct(u);
}

TermState Smoother::fit(const Vector& observed) const {
  constexpr int kMaxSteps = 100;
  constexpr double kTolerance = 1e-6;
  const Vector weighted =
      sum_by(weight_.cwiseProduct(observed), term_.node(), term_.size());
  const Vector diagonal =
      precision_.diagonal / hyper_.smooth.value + kept_.cwiseProduct(node_weight_);
  TermState result;
  result.smooth.setZero(term_.size());
  Vector residual = kept_.cwiseProduct(weighted);
  Vector direction = residual.cwiseQuotient(diagonal);
  double error = residual.dot(direction);
  const double target = kTolerance * error;
  for (int step = 0; step < kMaxSteps && error > target; ++step) {
    const Vector product = multiply(direction);
    const double length = error / direction.dot(product);
    result.smooth += length * direction;
    residual -= length * product;
    const Vector scaled = residual.cwiseQuotient(diagonal);
    const double previous = std::exchange(error, residual.dot(scaled));
    direction = scaled + error / previous * direction;
  }
  if (term_.has_nugget()) {
    result.nugget =
        hyper_.nugget.value *
        kept_.cwiseProduct(weighted - node_weight_.cwiseProduct(result.smooth));
  }
  return result;
}

}  // namespace lcar
