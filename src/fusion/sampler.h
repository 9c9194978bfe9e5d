// Several chains of the fusion model, and their draws.
#ifndef LCAR_FUSION_SAMPLER_H_
#define LCAR_FUSION_SAMPLER_H_

#include "fusion/chain.h"
#include "math/chain_runner.h"

namespace lcar::fusion {

class Sampler final : public ChainRunner {
 public:
  using Draws = std::vector<std::vector<double>>;  // Each from flatten().

  Sampler(const Model& model, const std::uint64_t seed, const int chains,
          const RunSettings& settings)
      : ChainRunner(chains, settings),
        model_(model),
        seed_(seed),
        chains_(chains),
        draws_(chains) {}

  // By chain.
  const std::vector<Draws>& draws() const { return draws_; }

 private:
  void warm_up(int chain, int iterations, Monitor& monitor) override;
  void iterate(const int chain) override { chains_[chain]->iterate(); }
  void record(int chain) override;

  const Model& model_;
  std::uint64_t seed_;
  std::vector<std::unique_ptr<Chain>> chains_;
  std::vector<Draws> draws_;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_SAMPLER_H_
