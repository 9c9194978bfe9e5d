// One Markov chain of the fusion model.
#ifndef LCAR_FUSION_CHAIN_H_
#define LCAR_FUSION_CHAIN_H_

#include "fusion/covariance.h"
#include "fusion/filter.h"
#include "fusion/lasting.h"
#include "fusion/volatility.h"

namespace lcar::fusion {

// Missing readings are integrated out of every update.
class Chain {
 public:
  Chain(const Model& model, std::uint64_t seed, int index);

  void iterate();
  const Parameters& parameters() const { return parameters_; }

 private:
  void update_dynamics();
  void update_variances(const std::vector<Precision>& precisions);
  void publish_variances();

  const Model& model_;
  Rng rng_;
  Filter filter_;
  Covariance covariance_;
  Volatility volatility_;
  Parameters parameters_;
  std::unique_ptr<LastingUpdate> lasting_;  // Null without lasting effects.
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_CHAIN_H_
