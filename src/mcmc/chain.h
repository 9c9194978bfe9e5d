// One Markov chain: its state, its random stream, and a schedule of updates that it runs.
#ifndef LCAR_MCMC_CHAIN_H_
#define LCAR_MCMC_CHAIN_H_

#include "mcmc/schedule.h"

namespace lcar {

class Chain {
 public:
  // `start` is passed to make_schedule().
  Chain(const Model& model, std::uint64_t seed, int stream, int start = 0);

  // Starts from dispersed hyperparameters and tunes the proposals, which are fixed
  // from then on. Reports one step per iteration.
  void warm_up(int iterations, Monitor& monitor);
  // Gives each of some chains of one model the modes that any of them has found.
  static void share_modes(const std::vector<Chain*>& chains);

  void iterate();
  // Repeats the global and stressed updates. Calibration tests use it, since the others
  // would otherwise mask an error in those.
  void stress(int repeats);

  const State& state() const { return state_; }
  const Tuning& tuning() const { return tuning_; }

 private:
  void start(Monitor& monitor);
  void adapt(int iterations, int reported, Monitor& monitor);
  void tune(Tuning tuning);
  void learn(const Chain& from);
  void run(Schedule::Timing timing, Proposal proposal);

  const Model& model_;
  Rng rng_;
  Schedule schedule_;
  State state_;
  Tuning tuning_;
  std::int64_t iterations_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CHAIN_H_
