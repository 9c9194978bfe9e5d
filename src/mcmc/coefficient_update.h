// The update of the coefficients, with the effects moving to make room.
#ifndef LCAR_MCMC_COEFFICIENT_UPDATE_H_
#define LCAR_MCMC_COEFFICIENT_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// A joint move along fixed directions, one per coefficient. In each, the effects
// change by their regression on that coefficient under the surrogate, so the move is
// centred (eta stays put) where counts are large, non-centred (the effects stay put)
// where they are small, and nearly independent of the effects in between. Each term
// after the first adds a direction that trades its level against the first term's. A term
// with a basis adds a direction for each of its nodes, which have no other update.
//
// The priors are Gaussian along the directions, so only the gap between the likelihood
// and its surrogate can cause a rejection.
class CoefficientUpdate final : public Update {
 public:
  explicit CoefficientUpdate(const Model& model);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  // One term's part of the directions, a column each.
  struct Shift {
    Index own = 0;  // The first of the directions that the term adds.
    Matrix smooth;
    Matrix nugget;
    Matrix nugget_gram;
    // Structure::summarise() of each column, and of the sum of each pair, from which
    // smooth' R smooth follows for any shape. Empty where they would be too large.
    std::vector<Vector> statistics;
    bool current = false;  // Whether smooth_gram holds at `shape`.
    Shape shape;
    Matrix smooth_gram;
  };

  Matrix row_precision(const Matrix& eta_shift) const;
  void absorb(int term, const Hyper& hyper);
  void update_gram(int term, const TermState& effects);
  void add_prior(int term, const TermState& effects, Vector& gradient, Matrix& precision);

  const Model& model_;
  const Tuning* tuning_ = nullptr;
  Index directions_;
  std::vector<Shift> shifts_;
  Matrix eta_shift_;
  Matrix fixed_precision_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_COEFFICIENT_UPDATE_H_
