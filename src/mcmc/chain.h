// One Markov chain: its state, its random stream and its updates.
#ifndef LCAR_MCMC_CHAIN_H_
#define LCAR_MCMC_CHAIN_H_

#include "mcmc/class_jump.h"

namespace lcar {

class Chain {
 public:
  // A clustered field starts with `start_classes` in use, or a random number if that is
  // 0.
  Chain(const Model& model, std::uint64_t seed, int stream, int start_classes = 0);

  // Starts from dispersed hyperparameters and tunes the proposals, which are fixed
  // from then on. Reports one step per iteration.
  void warm_up(int iterations, Monitor& monitor);

  void iterate();

  // Repeats the global updates alone. Calibration tests use it, since the local updates
  // would otherwise mask an error in those.
  void stress(int repeats);

  ClassJump* jump() { return jump_; }  // Null unless the field is clustered.
  const State& state() const { return state_; }
  const Tuning& tuning() const { return tuning_; }

 private:
  void start(Monitor& monitor);
  void scout(int iterations, Monitor& monitor);
  void adapt(int iterations, int reported, Monitor& monitor);
  void tune(Tuning tuning);
  void apply_all(Proposal proposal);

  const Model& model_;
  Rng rng_;
  State state_;
  Tuning tuning_;
  std::vector<std::unique_ptr<Update>> local_;   // Effects and their hyperparameters.
  std::vector<std::unique_ptr<Update>> global_;  // Moves of all the effects at once.
  ClassJump* jump_ = nullptr;                    // One of the global updates.
  std::int64_t iterations_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CHAIN_H_
