// A small term whose effects are drawn together with the coefficients.
#ifndef LCAR_MCMC_SHARED_JOINT_TERM_H_
#define LCAR_MCMC_SHARED_JOINT_TERM_H_

#include "math/quadratic.h"
#include "mcmc/policy.h"
#include "mcmc/state.h"
#include "mcmc/tally.h"

namespace lcar {

// The number of coefficients and of the `joint` terms' effects.
int count_directions(const Model& model, const Indices& joint);

class JointTerm {
 public:
  // The term's effects are the elements of the step from `first` on.
  JointTerm(const Model& model, int term, int first);

  // Whether redraw() is cheap enough to be worth while for a term.
  static bool can_redraw(const Term& term, const Policy& policy) {
    return !term.has_fixed_variance() &&
           (term.size() <= policy.joint_nodes || term.structure().candidates() > 0);
  }

  int index() const { return index_; }
  const Term& term() const { return term_; }
  Range directions() const { return directions_; }

  void add_prior(const Vector& effects, const Hyper& hyper, Quadratic& posterior) const;
  // A reversible update of the variance and any discrete shape, with the whole step
  // integrated out. `rest` is the posterior without this term's prior.
  void redraw(const Vector& effects, const Quadratic& rest, Hyper& hyper, Tally& tally,
              Rng& rng) const;

 private:
  Quadratic marginal(const Quadratic& rest) const;
  const Matrix& structure(const Shape& shape) const;

  int index_;
  const Term& term_;
  Range directions_;
  std::vector<Matrix> structures_;  // R, for each value of the shape.
};

// The dense directions of a step: the coefficients, and then some terms' effects.
class JointTerms {
 public:
  JointTerms(const Model& model, const Indices& terms);

  int directions() const { return directions_; }
  // Sets the terms' columns of the derivative of eta in the step.
  void fill_design(Matrix& design) const;
  // The terms' part of the change in eta from a step, added to `rows`; and their part of
  // the transposed product. These are quicker than the design where rows share nodes.
  void add_to_rows(const Vector& step, Vector& rows) const;
  void from_rows(const Vector& rows, Vector& by_direction) const;
  // The values that a step is added to.
  Vector position(const State& state) const;
  // Adds the coefficients' prior and the terms', at the current hyperparameters.
  void add_priors(const State& state, Quadratic& posterior) const;
  // The same, under hyperparameters that it may first `redraw`. It keeps those for
  // commit().
  void add_priors(const State& state, bool redraw, const Policy& policy,
                  Quadratic& posterior, Tally& tally, Rng& rng);
  // Makes the terms' part of a step, and gives them those hyperparameters.
  void commit(const Vector& step, State& state) const;

 private:
  void add_coefficient_prior(const State& state, Quadratic& posterior) const;

  const Model& model_;
  int directions_;
  std::vector<JointTerm> terms_;
  std::vector<Hyper> hyper_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_JOINT_TERM_H_
