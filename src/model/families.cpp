#include <cmath>
#include <stdexcept>
#include <utility>

#include "math/exp.h"
#include "math/log_gamma.h"
#include "model/distribution.h"

namespace lcar {
namespace {

using Array = Eigen::ArrayXd;

Array log_gamma(const Array& x) { return x.unaryExpr(&lcar::log_gamma); }

// log(1 + exp(x)).
Array softplus(const Array& x) { return x.max(0) + exp_of(-x.abs()).log1p(); }

Array logistic(const Array& x) { return (1 + exp_of(-x)).inverse(); }

class Family : public Distribution {
 public:
  explicit Family(Response response) : data_(std::move(response)) {}

 protected:
  // Each row's values, or those of the rows that log_kernel() is asked about.
  auto y() const { return data_.y.array(); }
  auto trials() const { return data_.trials.array(); }
  auto offset() const { return data_.offset.array(); }
  static auto some(const Vector& values, const int first, const ConstVectorRef& eta) {
    return values.segment(first, eta.size()).array();
  }

  Response data_;
};

class LogLink : public Family {
 public:
  using Family::Family;
  Vector mean(const Vector& eta) const final { return exp_of(eta.array() + offset()); }
  Vector start() const final { return (y() + 0.5).log() - offset(); }
};

class Poisson final : public LogLink {
 public:
  using LogLink::LogLink;

  void log_kernel(const int first, const ConstVectorRef& eta, double /*dispersion*/,
                  VectorRef out) const override {
    out = eta.array() + some(data_.offset, first, eta);
    exp_in_place(out);
    out = some(data_.y, first, eta) * eta.array() - out.array();
  }

  Vector log_constant(double /*dispersion*/) const override {
    return y() * offset() - log_gamma(y() + 1);
  }

  Derivatives derivatives(const Vector& eta, double /*dispersion*/) const override {
    const Vector mu = mean(eta);
    return {data_.y - mu, mu};
  }
};

// The variance is mu + dispersion mu^2.
class NegativeBinomial final : public LogLink {
 public:
  using LogLink::LogLink;
  bool has_dispersion() const override { return true; }
  double report(const double dispersion) const override { return 1 / dispersion; }

  void log_kernel(const int first, const ConstVectorRef& eta, const double dispersion,
                  VectorRef out) const override {
    const auto count = some(data_.y, first, eta);
    const Array log_odds =
        eta.array() + some(data_.offset, first, eta) + std::log(dispersion);
    out = count * log_odds - (count + 1 / dispersion) * softplus(log_odds);
  }

  Vector log_constant(const double dispersion) const override {
    const double theta = 1 / dispersion;
    return log_gamma(y() + theta) - lcar::log_gamma(theta) - log_factorial_;
  }

  Derivatives derivatives(const Vector& eta, const double dispersion) const override {
    const Array log_odds = eta.array() + offset() + std::log(dispersion);
    const Array expected = (y() + 1 / dispersion) * logistic(log_odds);
    return {y() - expected, expected * logistic(-log_odds)};
  }

 private:
  Array log_factorial_ = log_gamma(y() + 1);
};

class Binomial final : public Family {
 public:
  using Family::Family;

  void log_kernel(const int first, const ConstVectorRef& eta, double /*dispersion*/,
                  VectorRef out) const override {
    const Array log_odds = eta.array() + some(data_.offset, first, eta);
    out = some(data_.y, first, eta) * log_odds -
          some(data_.trials, first, eta) * softplus(log_odds);
  }

  Vector log_constant(double /*dispersion*/) const override {
    return log_gamma(trials() + 1) - log_gamma(y() + 1) - log_gamma(trials() - y() + 1);
  }

  Derivatives derivatives(const Vector& eta, double /*dispersion*/) const override {
    const Vector mu = mean(eta);
    return {data_.y - mu, mu.array() * logistic(-eta.array() - offset())};
  }

  Vector mean(const Vector& eta) const override {
    return trials() * logistic(eta.array() + offset());
  }

  Vector start() const override {
    return ((y() + 0.5) / (trials() - y() + 0.5)).log() - offset();
  }
};

class Normal final : public Family {
 public:
  using Family::Family;
  bool has_dispersion() const override { return true; }

  double typical_variance() const override {
    const Array values = start();
    const double variance = (values - values.mean()).square().mean();
    return variance > 0 ? variance : 1;
  }

  void log_kernel(const int first, const ConstVectorRef& eta, const double dispersion,
                  VectorRef out) const override {
    out = (some(data_.y, first, eta) - some(data_.offset, first, eta) - eta.array())
              .square() *
          (-0.5 / dispersion);
  }

  Vector log_constant(const double dispersion) const override {
    return Vector::Constant(data_.y.size(), -std::log(2 * kPi * dispersion) / 2);
  }

  Derivatives derivatives(const Vector& eta, const double dispersion) const override {
    return {(data_.y - mean(eta)) / dispersion,
            Vector::Constant(eta.size(), 1 / dispersion)};
  }

  Vector mean(const Vector& eta) const override { return eta + data_.offset; }
  Vector start() const override { return data_.y - data_.offset; }
};

}  // namespace

std::unique_ptr<const Distribution> make_family(const Response& response) {
  if (response.family == "poisson") return std::make_unique<Poisson>(response);
  if (response.family == "binomial") return std::make_unique<Binomial>(response);
  if (response.family == "gaussian") return std::make_unique<Normal>(response);
  if (response.family == "negative_binomial")
    return std::make_unique<NegativeBinomial>(response);
  throw std::invalid_argument("Unknown family: " + response.family);
}

}  // namespace lcar
