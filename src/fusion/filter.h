// The Gaussian posterior of all the coefficients, given the variances.
#ifndef LCAR_FUSION_FILTER_H_
#define LCAR_FUSION_FILTER_H_

#include "fusion/model.h"
#include "fusion/root.h"
#include "math/random.h"

namespace lcar::fusion {

struct Moments {
  Vector mean;
  Matrix covariance;
};

// The precision of (beta_1, ..., beta_T, their long-run mean) is block tridiagonal with a
// border. Eliminating the periods in turn costs T P^3 for P coefficients.
class Filter {
 public:
  explicit Filter(const Model& model);

  // Takes in the readings, under the covariance scale[t] * C, where `precisions` are C's.
  // Any `lasting` effects are taken off them first.
  void observe(const std::vector<Precision>& precisions, const Vector& scale,
               const Matrix& lasting);

  // The log-likelihood with the coefficients integrated out, up to a constant that is
  // free of tau2 and kappa. Asking again for the last values costs nothing.
  double log_marginal(double tau2, double kappa);

  // These use the last values given to log_marginal(), which must have been finite.
  Matrix draw(Rng& rng) const;
  std::vector<Moments> moments() const;

 private:
  // Given the next period's coefficients b and the long-run mean m, this period's have
  // the mean centre + pull_ * covariance * b - gain * m, where covariance is
  // root.inverse().
  struct Step {
    Matrix information;
    Vector score;
    InverseRoot root;
    Vector centre;
    Matrix gain;
  };

  double eliminate(double tau2, double kappa);

  const Model& model_;
  std::vector<Step> steps_;
  InverseRoot mean_root_;
  Vector mean_centre_;
  double pull_ = 0;
  double tau2_ = 0;
  double kappa_ = 0;
  double log_marginal_ = 0;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_FILTER_H_
