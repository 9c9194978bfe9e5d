// The questions about a model's terms that its plan depends on.
#ifndef LCAR_MCMC_SUITABILITY_H_
#define LCAR_MCMC_SUITABILITY_H_

#include "mcmc/effects/nesting.h"
#include "mcmc/policy.h"

namespace lcar {

class Suitability {
 public:
  Suitability(const Model& model, const Policy& policy);

  // The terms that move with the coefficients, from the largest: those that have a basis,
  // and those with a few nodes that many rows share. An exposure's slope_terms() are not
  // among them.
  const Indices& joint() const { return joint_; }
  bool is_joint(int term) const;

  // Whether another term has far more nodes. The data then say less about each of that
  // one's, and the sweeps are better spent on it.
  bool is_coarse(const Term& term) const;
  // Whether the term's effects are all that varies much in eta, so that warm-up can find
  // their mean at any variances.
  bool is_dominant(const Term& term) const;
  // Whether the model has one such term, perhaps with joint errors. None of its updates
  // then relies on the rounds of random walks.
  bool has_one_plain_term() const;
  // Whether the variance ratio's update is all that the term's two variances need.
  bool ratio_suffices(const Term& term) const;

  // Whether the term is seen through noise of unknown variance, on a small map.
  bool can_collapse(const Term& term) const;
  // Whether the data can hardly tell its nugget from the family's noise.
  bool trades_noise(const Term& term) const;
  // Whether a term with a continuous shape can be integrated out exactly, and cheaply.
  bool has_exact_block(const Term& term) const;
  // Whether a term with a shape is on a large map, whose counts are very small.
  bool has_rare_counts(const Term& term) const;
  // Whether a term of steps is large enough to make way for the coefficients smoothly.
  bool steps_make_way(const Term& term) const;
  // Whether a joint term is a surface too large to be drawn anywhere but with the steps.
  bool leaves_to_steps(const Term& term) const;
  // For a term whose basis repeats, the local changes in the same cells.
  int partner(int term) const;
  // The iterations between updates of two nested terms, or 0 if their factor is too
  // large.
  int nested_period(const Nesting& nesting) const;
  // The same for drawing a term's gaps together.
  int gap_period(const Term& term) const;

 private:
  static bool is_plain(const Term& term);

  bool suits_joint(const Term& term) const;

  const Model& model_;
  const Policy& policy_;
  Indices joint_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SUITABILITY_H_
