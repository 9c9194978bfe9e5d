// One Markov chain: its state, its random stream, and the updates of a plan.
#ifndef LCAR_MCMC_CHAIN_H_
#define LCAR_MCMC_CHAIN_H_

#include "mcmc/plan.h"

namespace lcar {

class Chain {
 public:
  // `plan` must outlive the chain. `start` is as in Context. The number of `threads`
  // does not change the draws.
  Chain(const Model& model, const Plan& plan, std::uint64_t seed, int stream, int threads,
        int start = 0);

  // Starts from dispersed hyperparameters and tunes the proposals, which are fixed
  // from then on. Reports one step per iteration.
  void warm_up(int iterations, Monitor& monitor);
  // Gives each of some chains of one model the modes that any of them has found.
  static void share_modes(const std::vector<Chain*>& chains);

  void iterate();
  // Repeats the stressed updates, and those that run once an iteration. Calibration tests
  // use it, since the others would otherwise mask an error in those.
  void stress(int repeats);

  const State& state() const { return state_; }
  const Tuning& tuning() const { return tuning_; }

  // These two are for a row of the plan. The tally starts when warm-up ends.
  const Tally& tally(const int row) const { return updates_[row]->tally(); }
  // Iterations from one run of the update to the next, as now tuned.
  int iterations_between(int row) const;

 private:
  void start(Monitor& monitor);
  void adapt(int iterations, int reported, Monitor& monitor);
  void climb();
  void tune(Tuning tuning);
  void learn(const Chain& from);
  bool is_relieved(int row) const;  // Whether its stand-in is doing its work.
  Timing timing_of(int row, Proposal proposal) const;
  int period_of(int row) const;
  void run(Timing timing, Proposal proposal);
  bool takes_turn(int row, Proposal proposal);

  const Model& model_;
  const Plan& plan_;
  Rng rng_;
  HelperThread helper_;
  std::vector<std::unique_ptr<Update>> updates_;  // By row of the plan.
  std::vector<std::int64_t> turns_;               // By row: how many it has been offered.
  std::vector<ModeJump*> jumps_;
  State state_;
  Tuning tuning_;
  std::int64_t iterations_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CHAIN_H_
