// The update of the coefficients and the small terms, with the large terms moving to make
// room.
#ifndef LCAR_MCMC_COEFFICIENTS_COEFFICIENT_UPDATE_H_
#define LCAR_MCMC_COEFFICIENTS_COEFFICIENT_UPDATE_H_

#include "mcmc/shared/joint_term.h"
#include "mcmc/shared/make_way.h"
#include "mcmc/update.h"

namespace lcar {

// A joint move along fixed directions: one for each coefficient, and one for each effect
// of the `joint` terms. In each, the other terms change by their regression on it under
// the surrogate, so the move is centred (eta stays put) where counts are large,
// non-centred (the effects stay put) where they are small, and nearly independent of the
// effects in between. In a model of several terms, or on a large map, each of those
// others that has no basis adds a direction for its level.
//
// The priors are Gaussian along the directions, so only the gap between the likelihood
// and its surrogate can cause a rejection.
//
// JointErrors add to the columns that the coefficients multiply, and the other terms make
// way for those errors afresh in each move. The exposure's slope_terms() must then be the
// first of the `joint` ones.
class CoefficientUpdate final : public Update {
 public:
  // Any term that is neither `joint` nor among the `others` stays put.
  CoefficientUpdate(const Context& context, const Indices& joint, const Indices& others);

  bool runs(Proposal /*proposal*/) const override { return directions_ > 0; }

 private:
  // How one of the other terms moves: a column for each direction.
  struct Shift {
    Index level = -1;  // The direction of its level, if it has one.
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

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void absorb();
  void summarise(const Structure& structure, Shift& shift) const;
  void update_gram(const Structure& structure, const TermState& effects,
                   Shift& shift) const;
  Quadratic conditional(const State& state, const Matrix& eta_shift);
  void add_error_shifts(const State& state, const Matrix& shifts,
                        Quadratic& posterior) const;
  Matrix row_precision(const Matrix& eta_shift) const;

  JointTerms joint_;
  Index directions_;
  Index absorbed_;  // How many directions come before the terms' levels.
  Indices others_;
  std::vector<Shift> shifts_;  // One for each of the other terms.
  Matrix eta_shift_;           // Row x direction.
  Matrix fixed_precision_;     // Its row_precision().
  MakeWay make_way_;           // Of the other terms.
  // Direction x column of JointErrors: how its slope changes. Empty without those.
  Matrix error_slopes_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_COEFFICIENTS_COEFFICIENT_UPDATE_H_
