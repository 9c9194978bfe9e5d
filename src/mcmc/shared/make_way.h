// Some terms, as they take up a change that a move makes in eta.
#ifndef LCAR_MCMC_SHARED_MAKE_WAY_H_
#define LCAR_MCMC_SHARED_MAKE_WAY_H_

#include <memory>
#include <utility>

#include "math/quadratic.h"
#include "mcmc/tuning.h"
#include "model/smoother.h"

namespace lcar {

// The terms' effects are in one vector, as their Smoother lays it out.
class MakeWay {
 public:
  // A column for each pattern.
  struct Moves {
    Matrix effects;  // The change in the terms' effects.
    Matrix eta;      // What that leaves of the pattern.
  };

  MakeWay(const Model& model, Indices terms) : model_(model), terms_(std::move(terms)) {}

  // `tuning` must stay valid until the next call.
  void tune(const Tuning& tuning);
  const Smoother& smoother() const { return *smoother_; }

  // The terms take up what they can of each column of `patterns`, in so many steps of
  // conjugate gradients.
  Moves absorb(Matrix patterns, int steps) const;

  Vector effects(const State& state) const;
  // The precision of the terms' prior at this state, times each column.
  Matrix pulls(const State& state, const Matrix& columns) const;
  // The log density that the surrogate and the terms' priors give to a step of each move.
  Quadratic posterior(const State& state, const Moves& moves) const;
  void add(const Vector& change, State& state) const;

 private:
  const Model& model_;
  Indices terms_;
  const Tuning* tuning_ = nullptr;
  std::unique_ptr<const Smoother> smoother_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SHARED_MAKE_WAY_H_
