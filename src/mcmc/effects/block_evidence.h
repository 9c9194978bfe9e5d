// A Gaussian stand-in for what the rows say about a block of parameters.
#ifndef LCAR_MCMC_EFFECTS_BLOCK_EVIDENCE_H_
#define LCAR_MCMC_EFFECTS_BLOCK_EVIDENCE_H_

#include "math/panel.h"
#include "mcmc/shared/joint_term.h"
#include "mcmc/update.h"

namespace lcar {

// The block is a term's new values, and a step of the dense directions.
//
// On a large map a draw of all that under the surrogate would never be accepted. So eta
// is first observed with Gaussian noise, as an auxiliary variable, which leaves it a
// share `freedom` of the variance that the surrogate allows. With a share of 1 the draw
// is independent of the state. Near 0 it is an exact draw given eta. The likelihood is
// then expanded afresh where the observation puts eta, so that the share need fall only
// as a root of the number of rows.
class BlockEvidence {
 public:
  // Unless `reweighs`, the new expansion keeps the tuned curvature, which saves products
  // of the dense directions.
  BlockEvidence(const Model& model, int term, const JointTerms& joint, bool reweighs);

  void tune(const Tuning& tuning);
  void observe(const State& state, double freedom, Rng& rng);
  // Expands the likelihood again for the same observation. It needs `reweighs`.
  void set_extras(const State& state, const Extras& extras);

  // The functions below describe the last observation. surrogate() stands in for the
  // likelihood alone, without that observation.
  const Surrogate& surrogate() const { return surrogate_; }
  Vector node_weight() const { return gain_ * node_weight_; }
  // gain() * border() has a row for each node. It holds the precision between the node
  // and each dense direction, and last the node's gradient where all the term's values
  // are zero.
  const Panel& border() const { return border_; }
  double gain() const { return gain_; }
  const Quadratic& dense() const { return dense_; }
  // The change in eta from a step of the dense directions.
  Vector to_rows(const Vector& step) const;
  const Extras& extras() const { return extras_; }
  // The stand-in's log kernel where the values and the step are zero.
  double log_height(const State& state) const;
  // How far the log-likelihood of the state's eta exceeds the stand-in's.
  double misfit(const State& state) const;

 private:
  double log_kernel(const Vector& eta) const;
  void weigh(const Vector& weight);

  const Model& model_;
  int term_index_;
  const Term& term_;
  const JointTerms& joint_;
  bool reweighs_;
  const Tuning* tuning_ = nullptr;
  Panel design_;  // Of the dense directions, and a column of zeros.
  // The coefficients' columns of that, stored by column: the tuned ones, or `scratch_`.
  const Matrix* x_ = nullptr;
  Matrix scratch_;

  double gain_ = 1;
  Vector eta_;  // Linearised.
  // The observation's precision, and the gradient of its log density at eta_.
  Vector precision_;
  Vector pull_;
  // The mean and SD of eta, given the observation.
  Vector centre_;
  Vector sd_;

  Extras extras_;
  Surrogate surrogate_;
  Vector node_weight_;
  Panel border_;
  Matrix gram_;
  Quadratic dense_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_BLOCK_EVIDENCE_H_
