// The distribution of the responses given their linear predictors.
#ifndef LCAR_MODEL_LIKELIHOOD_H_
#define LCAR_MODEL_LIKELIHOOD_H_

#include <memory>
#include <string>

#include "math/types.h"

namespace lcar {

struct Response {
  std::string family;
  Vector y;
  Vector offset;

  Response select(const Indices& rows) const {
    return {family, gather(y, rows), gather(offset, rows)};
  }
};

// The first derivative of each row's log-likelihood, and minus the second.
struct Derivatives {
  Vector gradient;
  Vector weight;
};

// Throughout the core, eta is the linear predictor without the offset.
class Likelihood {
 public:
  virtual ~Likelihood() = default;

  // The log-likelihood, less log_constant(), of eta.size() rows from row `first`.
  virtual void log_kernel(int first, const ConstVectorRef& eta, VectorRef out) const = 0;
  virtual Vector log_constant() const = 0;
  virtual Derivatives derivatives(const Vector& eta) const = 0;
  virtual Vector mean(const Vector& eta) const = 0;

  // A finite eta close to each row's own maximum.
  virtual Vector start() const = 0;

  Vector log_kernel(const Vector& eta) const {
    Vector out(eta.size());
    log_kernel(0, eta, out);
    return out;
  }
};

std::unique_ptr<const Likelihood> make_likelihood(const Response& response);

}  // namespace lcar

#endif  // LCAR_MODEL_LIKELIHOOD_H_
