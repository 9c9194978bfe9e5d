// The update of a whole sparse term at once, with the coefficients and the small terms.
#ifndef LCAR_MCMC_BLOCK_UPDATE_H_
#define LCAR_MCMC_BLOCK_UPDATE_H_

#include "math/corrected_cholesky.h"
#include "mcmc/joint_term.h"
#include "mcmc/update.h"

namespace lcar {

// For a term whose nearly flat regions have to move as one. The block is drawn from its
// posterior under the surrogate, after a reversible move of variances with the block
// integrated out: those of the `joint` terms if there are any, and otherwise the term's.
//
// On a large map such a draw would never be accepted. So eta is first observed with
// Gaussian noise, as an auxiliary variable, which leaves it a share `freedom` of the
// variance that the surrogate allows. With a share of 1 the draw is independent of the
// state. Near 0 it is an exact draw given eta. Warm-up finds the share.
class BlockUpdate final : public Update {
 public:
  BlockUpdate(const Model& model, int term, const Indices& joint);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  // What the rows say about the term's new values and the step of the dense directions.
  struct Evidence {
    Vector weight;  // By node.
    Matrix border;  // Node x direction, and then the gradient at values of zero.
    Quadratic dense;
  };

  // That, with the term integrated out at some variances.
  struct Marginal {
    Quadratic dense;
    Matrix solved;  // The mean of the structured part is this times (-step, 1).
    double log_density = 0;
  };

  // A number that is adjusted until a move is accepted as often as it should be.
  struct Dial {
    bool record(bool accepted);
    void adjust(double target, double most);

    double value = 1;
    int tried = 0;
    int passed = 0;
  };

  void read_design(const Matrix& x);
  Evidence observe(const State& state, double freedom, Rng& rng) const;
  std::optional<Marginal> integrate(const Evidence& evidence, const Hyper& hyper,
                                    CorrectedCholesky& cholesky) const;
  void move_variances(const Evidence& evidence, Hyper& hyper, Marginal& marginal,
                      Rng& rng);

  const Model& model_;
  int term_index_;
  const Term& term_;
  JointTerms joint_;
  const Tuning* tuning_ = nullptr;
  Matrix strength_;
  Vector values_;  // The sparse entries of the term's R.
  std::unique_ptr<CorrectedCholesky> cholesky_;
  std::unique_ptr<CorrectedCholesky> spare_;  // For proposed variances.

  Matrix design_;  // Of the dense directions.
  Evidence full_;  // At a freedom of 1, without gradients.

  int period_ = 1;
  std::int64_t calls_ = 0;
  Dial freedom_;
  std::vector<Dial> widths_;  // Of each variance's random walk.
};

}  // namespace lcar

#endif  // LCAR_MCMC_BLOCK_UPDATE_H_
