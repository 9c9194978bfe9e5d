// The chains of one model, and what they record.
#ifndef LCAR_MCMC_SAMPLER_H_
#define LCAR_MCMC_SAMPLER_H_

#include "math/chain_runner.h"
#include "mcmc/chain.h"
#include "mcmc/running_summary.h"
#include "model/draws.h"

namespace lcar {

struct SamplerSettings : DrawSettings, RunSettings {
  int stress = 0;  // Repeats of Chain::stress() before each draw.
  Policy policy;
};

// What a row of the plan did after warm-up.
struct UpdateReport {
  Plan::Row row;
  int every = 1;  // Iterations between its runs, in the chain that runs it most.
  Tally tally;    // Over all chains.
};

class Sampler final : public ChainRunner {
 public:
  Sampler(const Model& model, const SamplerSettings& settings);

  // Call these after extend().
  std::vector<const Draws*> draws() const;
  Pointwise pointwise() const;
  std::vector<UpdateReport> updates() const;

 private:
  struct Worker {
    Worker(const Model& model, const Plan& plan, const std::uint64_t seed,
           const int index, const int threads)
        : chain(model, plan, seed, index, threads), summary(model, plan) {}

    Chain chain;
    Draws draws;
    RunningSummary summary;
  };

  void warm_up(int chain, int iterations, Monitor& monitor) override;
  void finish_warm_up() override;
  void expect_draws(int total) override;
  void iterate(const int chain) override { workers_[chain]->chain.iterate(); }
  void record(int chain) override;
  void record_parameters(const State& state, Draws& draws) const;

  const Model& model_;
  SamplerSettings settings_;
  Plan plan_;
  std::vector<std::unique_ptr<Worker>> workers_;
  int summary_stride_ = 1;  // Draws between those that the rows' summaries use.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SAMPLER_H_
