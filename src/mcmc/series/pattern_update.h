// The update of a surface that changes over time.
#ifndef LCAR_MCMC_SERIES_PATTERN_UPDATE_H_
#define LCAR_MCMC_SERIES_PATTERN_UPDATE_H_

#include "mcmc/series/series_walk.h"
#include "mcmc/update.h"

namespace lcar {

// Draws each pattern's whole series in turn, and moves the hyperparameters by a
// SeriesWalk. The data see only the sum of the surface and the local changes in the
// same cells, its `partner`. So the partner makes way by a fixed share of each pattern,
// and any shocks that it has by another.
//
// Under the surrogate all this needs only small matrices, of pattern by pattern. The
// sequence of moves is reversible, and is accepted as one against the likelihood.
class PatternUpdate final : public TermUpdate {
 public:
  PatternUpdate(const Context& context, int term, int partner);

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  // The Gaussian that the surrogate and the partner's prior give to the coefficients.
  struct Evidence {
    double strength = 1;  // Of the surrogate.
    Matrix space;         // The partner's part of the precision is this, times `time`.
    Matrix time;          // A band, whose eigenvalues are the `spectrum`.
    Vector spectrum;
    Matrix shocks;    // The part from its shocks, which is the same in each period.
    Matrix gradient;  // Pattern x period, at the coefficients in hand.
  };

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Evidence gather_evidence(const State& state) const;
  Matrix precision_times(const Evidence& evidence, const Matrix& step) const;
  SeriesEvidence by_series(const Evidence& evidence, const Vector& effects) const;
  void draw_series(bool backwards, Evidence& evidence, TermState& effects,
                   Rng& rng) const;
  void move_hyper(bool backwards, Evidence& evidence, TermState& effects, Rng& rng);

  int partner_index_;
  const Term& partner_;
  const Changes& partner_changes_;
  int periods_;
  SeriesWalk walk_;
  Matrix basis_;     // In the partner's order of the areas.
  Matrix rough_;     // The patterns' products under the map's Laplacian.
  Matrix plain_;     // Their plain products.
  Vector absorbed_;  // The share of each pattern that the partner takes up.
  Vector shocked_;   // The share that its shocks take up.
  // By period, the surrogate's precision of the coefficients, through the share left.
  std::vector<Matrix> weights_;
  Matrix own_weights_;  // Their diagonals: pattern x period.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SERIES_PATTERN_UPDATE_H_
