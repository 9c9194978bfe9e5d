#include "fusion/sampler.h"

namespace lcar::fusion {

void Sampler::warm_up(const int chain, const int iterations, Monitor& monitor) {
  chains_[chain] = std::make_unique<Chain>(model_, seed_, chain);
  for (int step = 0; step < iterations; ++step) {
    iterate(chain);
    monitor.step();
  }
}

void Sampler::record(const int chain) {
  draws_[chain].push_back(flatten(chains_[chain]->parameters(), model_.shape));
}

}  // namespace lcar::fusion
