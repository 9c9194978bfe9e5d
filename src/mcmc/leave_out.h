// Each row's likelihood with its own influence on the effects integrated out.
#ifndef LCAR_MCMC_LEAVE_OUT_H_
#define LCAR_MCMC_LEAVE_OUT_H_

#include "mcmc/plan.h"
#include "mcmc/shared/joint_term.h"

namespace lcar {

// CPO is the harmonic mean of the likelihood over the posterior, but that estimate fails
// when a row has much influence on an effect. So the likelihood is multiplied by the
// surrogate's integral over some of the row's effects given all else, divided by the
// surrogate's current value. The harmonic mean then hardly depends on those effects.
//
// The effects integrated out are every one that is the row's alone, for which the result
// is still exactly CPO (Gelfand & Dey 1994), and the least certain of those it shares:
// one node of a term, or the joint terms with the coefficients. The other rows enter by
// their surrogates.
class LeaveOut {
 public:
  LeaveOut(const Model& model, const Plan& plan);

  // By row.
  Vector log_kernel(const State& state, const Tuning& tuning) const;

 private:
  // The mean and variance of a change in each row's eta.
  struct Moments {
    Vector mean;
    Vector variance;
  };

  Moments moments(int term, const TermState& effects, const Vector& slope,
                  const Vector& weight) const;

  Moments joint_moments(const State& state, const Tuning& tuning, const Vector& slope,
                        const Vector& weight) const;

  const Model& model_;
  Indices joint_;  // Empty if they would cost too much.
  JointTerms dense_;
  // By term and then row: whether no other row shares the row's node.
  std::vector<std::vector<bool>> alone_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_LEAVE_OUT_H_
