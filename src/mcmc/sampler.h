// Several chains, run on threads.
#ifndef LCAR_MCMC_SAMPLER_H_
#define LCAR_MCMC_SAMPLER_H_

#include "mcmc/chain.h"
#include "mcmc/running_summary.h"
#include "model/draws.h"

namespace lcar {

struct SamplerSettings : DrawSettings {
  int threads = 1;
  int warmup = 0;
  int thin = 1;
  int stress = 0;  // Repeats of Chain::stress() before each draw.
};

// The draws depend on the seed and the number of chains, not on the threads.
class Sampler {
 public:
  Sampler(const Model& model, const SamplerSettings& settings);

  // Warms up if that is still to do, then runs until each chain has `total` draws.
  // `poll` sees the number of iterations done in this call, over all chains.
  void extend(int total, const Poll& poll);

  std::vector<const Draws*> draws() const;
  Pointwise pointwise() const;

 private:
  struct Worker {
    Worker(const Model& model, const SamplerSettings& settings, const int index)
        : chain(model, settings.seed, index), summary(model) {}

    Chain chain;
    Draws draws;
    RunningSummary summary;
  };

  void warm_up(const Poll& poll);
  void advance(Worker& worker, int total, Monitor& monitor) const;
  void record(const State& state, Draws& draws) const;

  const Model& model_;
  SamplerSettings settings_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SAMPLER_H_
