// The marginals of the latent vector at one value of the hyperparameters.
#ifndef LCAR_LAPLACE_CONDITIONAL_H_
#define LCAR_LAPLACE_CONDITIONAL_H_

#include "laplace/covariance.h"
#include "laplace/mode.h"

namespace lcar {

// A skewed likelihood puts the mean away from the mode. To first order the gap is
// P^-1 A' s, with s = (third derivative) x (variance of eta) / 2 in each row.
struct Conditional {
  explicit Conditional(const ModeFinder& finder);

  Covariance covariance;
  Covariance::Variances variances;
  Vector third;  // The third derivative of each row's log-likelihood.
  Vector skew;   // s.
  Vector mean;   // Of x.
  Vector eta;    // Its mean.

  // The next term in the expansion of log p(y | hyper), which the approximation leaves
  // out.
  double next_order = 0;
};

// The mean and covariance of a mixture, one component at a time. With a vector for the
// covariance it tracks the variances alone.
template <typename Spread>
class Mixture {
 public:
  void add(const double weight, const Vector& mean, const Spread& covariance) {
    if (origin_.size() == 0) {
      origin_ = mean;
      first_.setZero(mean.size());
      second_.setZero(covariance.rows(), covariance.cols());
    }
    weight_ += weight;
    first_ += weight * (mean - origin_);
    second_ += weight * (covariance + square(mean - origin_));
  }
  void merge(const Mixture& other) {
    if (other.weight_ > 0) add(other.weight_, other.mean(), other.covariance());
  }

  Vector mean() const { return origin_ + first_ / weight_; }
  Spread covariance() const { return second_ / weight_ - square(first_ / weight_); }

 private:
  static Spread square(const Vector& x) {
    if constexpr (Spread::IsVectorAtCompileTime) {
      return x.cwiseAbs2();
    } else {
      return x * x.transpose();
    }
  }

  double weight_ = 0;
  Vector origin_;
  Vector first_;
  Spread second_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_CONDITIONAL_H_
