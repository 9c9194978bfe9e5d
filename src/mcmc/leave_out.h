// Each row's likelihood with its own influence on the effects integrated out.
#ifndef LCAR_MCMC_LEAVE_OUT_H_
#define LCAR_MCMC_LEAVE_OUT_H_

#include "mcmc/plan.h"
#include "mcmc/shared/joint_term.h"

namespace lcar {

// CPO is the harmonic mean of the likelihood over the posterior, but that estimate fails
// when a row has much influence on an effect. So the likelihood is multiplied by the
// surrogate's integral over some effects given all else, divided by the surrogate's
// current value. The harmonic mean then hardly depends on those effects.
//
// They are the row's node in each term, all together, and on a small map the coefficients
// and joint terms too. Under constraints a node moves along the projection of its own
// direction, which reaches other rows, and the other terms' nodes can make up for that.
// Other rows enter by their surrogates. If none is reached, the result is exactly CPO
// (Gelfand & Dey 1994).
class LeaveOut {
 public:
  LeaveOut(const Model& model, const Plan& plan);

  // By row. The `tuning` must be the same in every call.
  Vector log_kernel(const State& state, const Tuning& tuning);

 private:
  using Rows = Eigen::ArrayXd;

  // One node for each row: that of the row's largest term, or its second, and so on.
  struct Slot {
    Indices node;  // Among those of all the terms, or one past them if there is none.
    Rows reach;    // The change in the row's eta for a unit step of that node.
    // The surrogate's precision between this slot's steps and those of each slot up to
    // it.
    std::vector<Rows> cross;
  };

  // The Gaussian of a slot's step, given the steps of the slots before it.
  struct Step {
    Rows reach;
    Rows gradient;
    Rows prior;  // Its precision, which rounding must not take the posterior's below.
    std::vector<Rows> precision;  // As Slot::cross.
  };

  // The mean and variance of a change in each row's eta.
  struct Moments {
    Rows mean;
    Rows variance;
  };

  Range nodes_of(const int k) const { return {starts_[k], starts_[k + 1]}; }
  void weigh(const Vector& weight);
  std::vector<Step> node_steps(const State& state, const Vector& slope,
                               double strength) const;
  Moments integrate_dense(const State& state, const Tuning& tuning, const Vector& slope,
                          const Vector& weight, std::vector<Step>& steps) const;

  const Model& model_;
  bool has_dense_;  // Whether the coefficients and the joint terms are integrated out.
  JointTerms dense_;
  Indices terms_;      // Those that enter by their nodes, from the largest.
  Indices starts_{0};  // Where the nodes of each of those begin, and where the last end.
  std::vector<Indices> slot_of_;  // For each of those, by row; or -1.
  std::vector<Slot> slots_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_LEAVE_OUT_H_
