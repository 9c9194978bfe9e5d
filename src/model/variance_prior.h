// Priors on variances.
#ifndef LCAR_MODEL_VARIANCE_PRIOR_H_
#define LCAR_MODEL_VARIANCE_PRIOR_H_

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/logistic.h"

namespace lcar {

struct VariancePrior {
  enum class Kind {
    kInverseGamma,  // a is the shape and b the scale.
    kUniform,       // On (a, b).
    kHalfT,  // The standard deviation is half-t, with a degrees of freedom and scale b.
    kPenalised,  // The standard deviation is exponential, with P(sd > a) = b.
    kFixed       // The variance is a, and is not a parameter.
  };

  // The log-density of log(variance), up to a constant.
  double log_density(const double log_variance, const double variance) const {
    switch (kind) {
      case Kind::kInverseGamma:
        return -a * log_variance - b / variance;
      case Kind::kUniform:
        return variance > a && variance < b ? log_variance
                                            : -std::numeric_limits<double>::infinity();
      case Kind::kHalfT:
        return (log_variance - (a + 1) * std::log1p(variance / (a * b * b))) / 2;
      case Kind::kFixed:
        return 0;
      default:
        return log_variance / 2 + std::log(b) / a * std::sqrt(variance);
    }
  }

  // A variance inside the prior's support, near `guess`.
  double admit(const double guess) const {
    if (kind == Kind::kFixed) return a;
    if (kind != Kind::kUniform) return guess;
    const double margin = std::min((b - a) / 4, guess);
    return std::clamp(guess, a + std::min(margin, a), b - margin);
  }

  // An unbounded coordinate: the logit of a uniform variance, and otherwise its
  // logarithm.
  double to_free(const double variance) const {
    return kind == Kind::kUniform ? logit((variance - a) / (b - a)) : std::log(variance);
  }

  // The variance at `free`. Adds that coordinate's log prior density to `log_prior`.
  double from_free(const double free, double& log_prior) const {
    if (kind == Kind::kUniform) {
      log_prior += log_logistic_density(free);
      return a + (b - a) * logistic(free);
    }
    log_prior += log_density(free, std::exp(free));
    return std::exp(free);
  }

  Kind kind = Kind::kInverseGamma;
  double a = 1;
  double b = 1;
};

}  // namespace lcar

#endif  // LCAR_MODEL_VARIANCE_PRIOR_H_
