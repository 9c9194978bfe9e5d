// A small term whose effects are drawn together with the coefficients.
#ifndef LCAR_MCMC_JOINT_TERM_H_
#define LCAR_MCMC_JOINT_TERM_H_

#include "math/random.h"
#include "mcmc/state.h"

namespace lcar {

// The log-density gradient' step - step' precision step / 2.
struct Quadratic {
  Vector gradient;
  Matrix precision;
};

// Those that have a basis, and the others for which it pays.
Indices joint_terms(const Model& model);

class JointTerm {
 public:
  // The term's effects are the elements of the step from `first` on.
  JointTerm(const Model& model, int term, int first);

  // Whether redraw() is cheap enough to be worth while for a term.
  static bool can_redraw(const Term& term) { return term.size() <= 32; }

  int index() const { return index_; }
  const Term& term() const { return term_; }
  Range directions() const { return directions_; }

  void add_prior(const Vector& effects, const Hyper& hyper, Quadratic& posterior) const;
  // A reversible update of the variance, with the whole step integrated out. `rest` is
  // the posterior without this term's prior.
  void redraw(const Vector& effects, const Quadratic& rest, Hyper& hyper, Rng& rng) const;

 private:
  Quadratic marginal(const Quadratic& rest) const;

  int index_;
  const Term& term_;
  Range directions_;
  Matrix structure_;  // R.
};

}  // namespace lcar

#endif  // LCAR_MCMC_JOINT_TERM_H_
