// A safeguard for the coefficient of a within-area exposure.
#ifndef LCAR_MCMC_EXPOSURE_WITHIN_COEFFICIENT_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_WITHIN_COEFFICIENT_UPDATE_H_

#include "mcmc/update.h"

namespace lcar {

// The other moves linearise eta in that coefficient, so they stall far from where they
// were tuned. This is a random walk in which one term takes up a fixed share of the exact
// change in eta at each node. The reverse step undoes that, so the Jacobian is 1.
class WithinCoefficientUpdate final : public Update {
 public:
  // The term has no basis and no constraints.
  WithinCoefficientUpdate(const Model& model, const int term)
      : model_(model), term_index_(term), term_(model.terms[term]) {}

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  Vector taken_up(const Vector& change) const;

  const Model& model_;
  int term_index_;
  const Term& term_;
  const Vector* weight_ = nullptr;  // The surrogate's.
  Vector variance_;                 // By node, given its neighbours and its rows.
  Vector direction_;                // In beta, of about one conditional SD.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_WITHIN_COEFFICIENT_UPDATE_H_
