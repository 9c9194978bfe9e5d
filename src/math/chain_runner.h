// Several Markov chains of any model, run on threads.
#ifndef LCAR_MATH_CHAIN_RUNNER_H_
#define LCAR_MATH_CHAIN_RUNNER_H_

#include "math/tasks.h"

namespace lcar {

struct RunSettings {
  int threads = 1;
  int warmup = 0;
  int thin = 1;
};

// A sampler derives from this, and says what one chain does. Each chain has its own
// random stream, so the draws do not depend on the number of threads.
class ChainRunner {
 public:
  ChainRunner(const int chains, const RunSettings& settings)
      : chains_(chains), settings_(settings) {}
  virtual ~ChainRunner() = default;

  // Warms up if that is still to do, then runs until each chain has `total` draws.
  // `poll` sees the number of iterations done in this call, over all chains.
  void extend(int total, const Poll& poll);

 protected:
  // These are called on the chain's own thread. warm_up() reports a step an iteration.
  virtual void warm_up(int chain, int iterations, Monitor& monitor) = 0;
  virtual void iterate(int chain) = 0;
  virtual void record(int chain) = 0;

  // These are called while no chain is running.
  virtual void finish_warm_up() {}
  virtual void expect_draws(int /*total*/) {}

 private:
  int chains_;
  RunSettings settings_;
  bool is_warm_ = false;
  int draws_ = 0;  // Of each chain, so far.
};

}  // namespace lcar

#endif  // LCAR_MATH_CHAIN_RUNNER_H_
