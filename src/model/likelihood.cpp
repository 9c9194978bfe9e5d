#include "model/likelihood.h"

#include <cmath>
#include <stdexcept>

namespace lcar {
namespace {

class Poisson final : public Likelihood {
 public:
  explicit Poisson(const Response& response) : y_(response.y), offset_(response.offset) {}

  void log_kernel(const int first, const ConstVectorRef& eta,
                  VectorRef out) const override {
    const Index size = eta.size();
    out = y_.segment(first, size).array() * eta.array() -
          (eta + offset_.segment(first, size)).array().exp();
  }

  Vector log_constant() const override {
    const auto log_factorial = [](const double y) { return std::lgamma(y + 1); };
    return y_.cwiseProduct(offset_) - y_.unaryExpr(log_factorial);
  }

  Derivatives derivatives(const Vector& eta) const override {
    const Vector mu = mean(eta);
    return {y_ - mu, mu};
  }

  Vector mean(const Vector& eta) const override { return (eta + offset_).array().exp(); }

  Vector start() const override { return (y_.array() + 0.5).log() - offset_.array(); }

 private:
  Vector y_;
  Vector offset_;
};

}  // namespace

std::unique_ptr<const Likelihood> make_likelihood(const Response& response) {
  if (response.family == "poisson") return std::make_unique<Poisson>(response);
  throw std::invalid_argument("Unknown family: " + response.family);
}

}  // namespace lcar
