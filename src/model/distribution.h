// The distribution of the responses given their linear predictors.
#ifndef LCAR_MODEL_DISTRIBUTION_H_
#define LCAR_MODEL_DISTRIBUTION_H_

#include <memory>
#include <string>

#include "math/types.h"

namespace lcar {

struct Response {
  Response select(const Indices& rows) const;

  std::string family;
  Vector y;
  Vector upper;   // A count lies between y and this, which may be infinite. Usually y.
  Vector trials;  // Binomial.
  Vector offset;

  // The rest is for Likelihood. Each group of rows has its own dispersion.
  int groups = 1;
  Indices group;  // By row. Empty if there is one group.
  // The log-odds of an excess zero are row zero_node[i] of zero_x, times coefficients.
  Matrix zero_x;
  Indices zero_node;
};

// The first derivative of each row's log-likelihood, and minus the second.
struct Derivatives {
  Vector gradient;
  Vector weight;
};

// Throughout the core, eta is the linear predictor without the offset. The dispersion is
// the Gaussian's variance, or 1 / theta for the negative binomial; the other families
// ignore it.
class Distribution {
 public:
  virtual ~Distribution() = default;

  virtual bool has_dispersion() const { return false; }

  // Whether the log-likelihood is quadratic in eta, so that effects integrate out
  // exactly.
  virtual bool is_quadratic() const { return false; }

  // The dispersion as users see it.
  virtual double report(const double dispersion) const { return dispersion; }

  // The size of a variance on the scale of eta, to start from.
  virtual double typical_variance() const { return 1; }

  // The log-likelihood, less log_constant(), of eta.size() rows from row `first`.
  virtual void log_kernel(int first, const ConstVectorRef& eta, double dispersion,
                          VectorRef out) const = 0;

  // The part of each row's log-likelihood that does not depend on eta.
  virtual Vector log_constant(double dispersion) const = 0;
  // Their sum, less any part that does not depend on the dispersion.
  virtual double total_constant(const double dispersion) const {
    return log_constant(dispersion).sum();
  }

  virtual Derivatives derivatives(const Vector& eta, double dispersion) const = 0;
  virtual Vector mean(const Vector& eta) const = 0;

  // A finite eta close to each row's own maximum.
  virtual Vector start() const = 0;

  Vector log_kernel(const Vector& eta, const double dispersion) const {
    Vector out(eta.size());
    log_kernel(0, eta, dispersion, out);
    return out;
  }

  Vector log_density(const Vector& eta, const double dispersion) const {
    return log_kernel(eta, dispersion) + log_constant(dispersion);
  }
};

std::unique_ptr<const Distribution> make_distribution(const Response& response);

// As make_distribution(), but taking every count to be exactly y.
std::unique_ptr<const Distribution> make_family(const Response& response);

}  // namespace lcar

#endif  // LCAR_MODEL_DISTRIBUTION_H_
