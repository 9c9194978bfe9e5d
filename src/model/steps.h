// Heavy-tailed differences between neighbours.
#ifndef LCAR_MODEL_STEPS_H_
#define LCAR_MODEL_STEPS_H_

#include "math/random.h"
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
  // All that the prior asks of the effects.
  struct Gaps {
    Eigen::ArrayXd squares;  // d^2 / 2, by edge.
    double levels = 0;       // The part of u' R u that is from the components' levels.
  };

  Steps(const Graph& graph, double df);

  bool is_mixture() const override { return true; }
  // Each weight at its exponent.
  void assemble(const Shape& shape, Precision& precision) const override;
  const Vector& exponent() const { return exponent_; }  // By edge, as are all weights.
  void set_weights(const Vector& weight, Precision& precision) const;

  Gaps gaps(const Vector& u) const;
  // Minus the log density with the weights integrated out, without the variance's power.
  double energy(const Gaps& gaps, double variance) const;
  // As the weights of R / variance, these give the energy's gradient and its Hessian.
  Vector mean_weights(const Gaps& gaps, double variance) const;
  Vector curvatures(const Gaps& gaps, double variance) const;
  void draw_weights(const Gaps& gaps, double variance, Precision& precision,
                    Rng& rng) const;

 private:
  Vector exponent_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_STEPS_H_
