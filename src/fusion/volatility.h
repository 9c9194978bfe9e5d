// The random walk of log(sigma_t^2), and its updates.
#ifndef LCAR_FUSION_VOLATILITY_H_
#define LCAR_FUSION_VOLATILITY_H_

#include "fusion/model.h"
#include "math/random.h"

namespace lcar::fusion {

// For each period, the number of readings and the sum of r' inverse(C) r over its rows.
struct Evidence {
  Vector readings;
  Vector squares;
};

class Volatility {
 public:
  Volatility(const Model& model, Rng& rng);

  void update(const Evidence& evidence, Rng& rng);
  void shift(const double amount) { log_scale_.array() += amount; }

  double level() const { return log_scale_[0]; }
  Vector scale() const { return log_scale_.array().exp(); }
  double delta2() const { return delta2_; }

 private:
  double log_arrival(int t, double value) const;
  double log_delta2_prior(double log_delta2) const;
  void update_periods(const Evidence& evidence, Rng& rng);
  void update_steps(const Evidence& evidence, Rng& rng);
  void update_delta2(Rng& rng);
  void stretch(const Evidence& evidence, Rng& rng);

  const Priors& priors_;
  Vector log_scale_;
  double delta2_;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_VOLATILITY_H_
