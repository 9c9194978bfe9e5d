// Several chains of the fusion model, run on threads.
#ifndef LCAR_FUSION_SAMPLER_H_
#define LCAR_FUSION_SAMPLER_H_

#include "fusion/chain.h"
#include "math/tasks.h"

namespace lcar::fusion {

struct Settings {
  std::uint64_t seed = 0;
  int chains = 1;
  int threads = 1;
  int warmup = 0;
  int thin = 1;
};

// The draws depend on the seed and the number of chains, not on the threads.
class Sampler {
 public:
  using Draws = std::vector<std::vector<double>>;  // Each from flatten().

  Sampler(const Model& model, const Settings& settings);

  // Warms up if that is still to do, then runs until each chain has `total` draws.
  // `poll` sees the number of iterations done in this call, over all chains.
  void extend(int total, const Poll& poll);

  // By chain.
  const std::vector<Draws>& draws() const { return draws_; }

 private:
  void advance(int index, int total, Monitor& monitor);

  const Model& model_;
  Settings settings_;
  std::vector<std::unique_ptr<Chain>> chains_;
  std::vector<Draws> draws_;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_SAMPLER_H_
