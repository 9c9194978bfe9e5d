// Summaries of each row that grow with the chain, so that its draws need not be kept.
#ifndef LCAR_MCMC_RUNNING_SUMMARY_H_
#define LCAR_MCMC_RUNNING_SUMMARY_H_

#include "math/log_sum.h"
#include "mcmc/leave_out.h"
#include "model/pointwise.h"

namespace lcar {

class RunningSummary {
 public:
  RunningSummary(const Model& model, const Plan& plan);

  // Each row's log-likelihood, with its own effects integrated out.
  Vector log_predictive(const State& state, const Tuning& tuning);
  // `predictive` is log_predictive() of the same state.
  void add(const State& state, const Vector& predictive);
  void merge(const RunningSummary& other);
  Pointwise result() const;

 private:
  const Model& model_;
  LeaveOut leave_out_;
  double states_ = 0;
  Vector eta_;
  Vector eta_squares_;
  Vector fitted_;
  Vector mean_;      // Of the log-likelihood.
  Vector squares_;   // About mean_.
  Vector constant_;  // The part of the log-likelihood that eta does not change.
  Extras extras_;    // Summed over the states.
  LogSum likelihood_;
  LogSum inverse_predictive_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_RUNNING_SUMMARY_H_
