// What became of an update's proposals.
#ifndef LCAR_MCMC_TALLY_H_
#define LCAR_MCMC_TALLY_H_

#include <cstdint>

#include "math/dense_cholesky.h"

namespace lcar {

// A Gibbs or slice step counts as accepted. A sweep counts each node's proposal.
struct Tally {
  // Returns its argument.
  bool record(const bool was_accepted) {
    ++(was_accepted ? accepted : refused);
    return was_accepted;
  }

  // This is the sampler's only treatment of a factorisation that fails: the proposal that
  // needed it is abandoned, and counted. Returns whether `work` ran to its end.
  template <typename Work>
  bool attempt(const Work& work) {
    try {
      work();
      return true;
    } catch (const NotPositiveDefinite&) {
      ++failed;
      return false;
    }
  }

  void add(const Tally& other) {
    accepted += other.accepted;
    refused += other.refused;
    failed += other.failed;
  }

  std::int64_t accepted = 0;
  std::int64_t refused = 0;
  std::int64_t failed = 0;
};

}  // namespace lcar

#endif  // LCAR_MCMC_TALLY_H_
