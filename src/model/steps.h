// Heavy-tailed differences between neighbours.
#ifndef LCAR_MODEL_STEPS_H_
#define LCAR_MODEL_STEPS_H_

#include "model/intrinsic.h"

namespace lcar {

// The intrinsic prior, with exp(-d^2 / (2 variance)) for each edge's difference d
// replaced by (1 + d^2 / (2 variance))^-a. The exponent a is (df + 1) / 2 times the
// edge's effective resistance, so that on a tree the differences are Student-t.
//
// That is a mixture of intrinsic fields whose edges have weights. Given the effects, the
// weights are independent Gamma(a, rate 1 + d^2 / (2 variance)).
class Steps final : public Intrinsic {
 public:
  Steps(const Graph& graph, double df);

  bool is_mixture() const override { return true; }
  // Each weight at its exponent.
  void assemble(const Shape& shape, Precision& precision) const override;
  // `weight` is by edge, as are the next two.
  void set_weights(const Vector& weight, Precision& precision) const;
  const Vector& exponent() const { return exponent_; }
  Vector half_squared_differences(const Vector& u) const;
  // The part of u' R u that is from the components' levels.
  double level_quadratic(const Vector& u) const;

 private:
  Vector exponent_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_STEPS_H_
