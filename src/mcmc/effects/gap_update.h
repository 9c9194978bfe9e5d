// The update of the effects that no row reads: the gaps in a panel.
#ifndef LCAR_MCMC_EFFECTS_GAP_UPDATE_H_
#define LCAR_MCMC_EFFECTS_GAP_UPDATE_H_

#include "math/sparse_cholesky.h"
#include "mcmc/update.h"

namespace lcar {

// Those nodes of a term, and the part of its precision that joins them.
struct Gaps {
  explicit Gaps(const Term& term);

  Indices nodes;
  std::vector<Edge> entries;  // As positions in `nodes`.
  // Each one's turn among all that Structure::visit_entries() gives, and then their
  // number.
  Indices turns;
};

// One at a time, the effects in a long gap would take hundreds of sweeps to mix, and
// would hold the autocorrelation back. Given the rest they are Gaussian, and are drawn
// together. The term's precision must have no part of low rank.
class GapUpdate final : public TermUpdate {
 public:
  GapUpdate(const Context& context, const int term)
      : TermUpdate(context, term),
        gaps_(term_),
        cholesky_(count(gaps_.nodes), gaps_.entries) {}

 private:
  void apply(State& state, Proposal proposal, Rng& rng) override;

  Gaps gaps_;
  SparseCholesky cholesky_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EFFECTS_GAP_UPDATE_H_
