// What a chain learns from one window of warm-up.
#ifndef LCAR_MCMC_WARM_UP_H_
#define LCAR_MCMC_WARM_UP_H_

#include "mcmc/tuning.h"

namespace lcar {

// Averages states into a Tuning. The surrogate has the likelihood's mean gradient and
// curvature at the mean eta, which is the Gaussian closest to the posterior.
class Window {
 public:
  explicit Window(const Model& model);

  void add(const State& state);
  // A row's curvature is cut in proportion as its variance passes `usual_variance`. The
  // proposals then reach along a tail in which its likelihood is flat.
  Tuning tuning(double usual_variance) const;

 private:
  const Model& model_;
  int states_ = 0;
  Vector beta_;
  Vector eta_;
  Vector squares_;  // Of eta about its running mean.
  Derivatives derivatives_;
  std::vector<Vector> effects_;
  std::vector<Vector> structured_;
  std::vector<Tuning::Visit> visits_;
  Extras extras_;  // Sums of the log dispersions and of the zeros' coefficients.
  std::vector<Hyper> hyper_;  // Sums of the log variances and of the shapes.
};

}  // namespace lcar

#endif  // LCAR_MCMC_WARM_UP_H_
