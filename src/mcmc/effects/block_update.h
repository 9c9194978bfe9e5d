// The update of a whole sparse term at once, with the coefficients and the small terms.
#ifndef LCAR_MCMC_EFFECTS_BLOCK_UPDATE_H_
#define LCAR_MCMC_EFFECTS_BLOCK_UPDATE_H_

#include "math/corrected_cholesky.h"
#include "mcmc/effects/block_evidence.h"
#include "mcmc/shared/step_size.h"

namespace lcar {

// For a term whose nearly flat regions have to move as one. The block is drawn from its
// posterior under a BlockEvidence, after a reversible move of variances with the block
// integrated out: those of the `joint` terms if there are any, and otherwise the term's,
// with its shape and the family's dispersion.
class BlockUpdate final : public TermUpdate {
 public:
  BlockUpdate(const Context& context, int term, const Indices& joint);

  bool runs(Proposal /*proposal*/) const override { return true; }
  // How many steps each variance takes, each time.
  static int variance_steps(const Model& model, const Term& term, const Policy& policy);

 private:
  // The evidence on the dense directions, with the term integrated out at some variances.
  struct Marginal {
    Quadratic dense;
    Vector kept;  // The share of each node's evidence that the nugget leaves.
    double log_density = 0;
    bool is_known = false;
  };

  double freedom_share() const;
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void load(const Precision& precision);
  Marginal integrate(const State& state, const Hyper& hyper, CorrectedCholesky& cholesky);
  void know(const State& state, const Hyper& hyper, Marginal& marginal);
  template <typename Prepare>
  bool move_to(const Hyper& proposed, const State& state, Hyper& hyper,
               Marginal& marginal, Rng& rng, const Prepare& prepare);
  void move_variance(int k, const State& state, Hyper& hyper, Marginal& marginal,
                     Rng& rng);
  void move_shape(int k, const State& state, Hyper& hyper, Marginal& marginal, Rng& rng);
  void move_dispersion(const State& state, Hyper& hyper, Marginal& marginal, Rng& rng);
  bool decide(const Change& change, double log_ratio, State& state, Rng& rng);
  void move_variances(const State& state, Proposal proposal, Hyper& hyper,
                      Marginal& marginal, Rng& rng);

  HelperThread& helper_;
  JointTerms joint_;
  BlockEvidence evidence_;
  Matrix strength_;
  Vector values_;  // The sparse entries of the term's R.
  std::unique_ptr<CorrectedCholesky> cholesky_;
  std::unique_ptr<CorrectedCholesky> spare_;  // For proposed variances.
  int shapes_ = 0;
  // If the shape moves, the factor of R and its log-determinant.
  std::unique_ptr<SparseCholesky> prior_;
  double log_det_ = 0;

  StepSize freedom_;              // As BlockEvidence defines it.
  std::vector<StepSize> widths_;  // Of the walks: variances, shape, dispersion.
  // The slope of the nugget's variance on the structured one, in warm-up.
  double trade_off_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_BLOCK_UPDATE_H_
