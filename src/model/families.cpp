#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "math/exp.h"
#include "math/log_gamma.h"
#include "math/pack_math.h"
#include "model/distribution.h"

namespace lcar {
namespace {

using Array = Eigen::ArrayXd;

Array logistic(const Array& x) { return (1 + exp_of(-x)).inverse(); }

class Family : public Distribution {
 public:
  explicit Family(Response response) : data_(std::move(response)) {}

 protected:
  auto y() const { return data_.y.array(); }
  auto trials() const { return data_.trials.array(); }
  auto offset() const { return data_.offset.array(); }

  // For log_kernel(): sets `out` to kernel(place, y, eta, offset).
  template <typename Kernel>
  void map_rows(const int first, const ConstVectorRef& eta, VectorRef out,
                const Kernel& kernel) const {
    const double* response = data_.y.data() + first;
    const double* offsets = data_.offset.data() + first;
    const double* predictor = eta.data();
    double* result = out.data();
    for_packs(eta.size(), [=](const auto at) LCAR_INLINE {
      at.put(result, kernel(at, at(response), at(predictor), at(offsets)));
    });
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
    map_rows(first, eta, out,
             [](auto /*at*/, const auto& y, const auto& own, const auto& offset)
                 LCAR_INLINE { return y * own - packed::exp(own + offset); });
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
// log Gamma(y + theta) - log Gamma(theta). With a large theta the two would cancel to
// rounding error, which can trap a chain there, so Stirling's series is differenced
// first.
Array log_rising(const Array& y, const double theta) {
  if (theta < 1e6) return log_gamma(y + theta) - log_gamma(theta);
  return (theta - 0.5) * (y / theta).log1p() + y * ((y + theta).log() - 1) +
         ((y + theta).inverse() - 1 / theta) / 12;
}

class NegativeBinomial final : public LogLink {
 public:
  explicit NegativeBinomial(Response response) : LogLink(std::move(response)) {
    std::map<double, int> rows;
    for (int i = 0; i < count(data_.y); ++i) ++rows[data_.y[i]];
    counts_.resize(count(rows));
    times_.resize(count(rows));
    Index k = 0;
    for (const auto& entry : rows) {
      counts_[k] = entry.first;
      times_[k++] = entry.second;
    }
  }

  bool has_dispersion() const override { return true; }
  double report(const double dispersion) const override { return 1 / dispersion; }

  void log_kernel(const int first, const ConstVectorRef& eta, const double dispersion,
                  VectorRef out) const override {
    const double shift = std::log(dispersion);
    const double theta = 1 / dispersion;
    map_rows(first, eta, out,
             [=](auto /*at*/, const auto& y, const auto& own, const auto& offset)
                 LCAR_INLINE {
                   const auto log_odds = own + offset + shift;
                   return y * log_odds - (y + theta) * packed::softplus(log_odds);
                 });
  }

  Vector log_constant(const double dispersion) const override {
    return log_rising(y(), 1 / dispersion) - log_factorial_;
  }

  double total_constant(const double dispersion) const override {
    return (times_ * log_rising(counts_, 1 / dispersion)).sum();
  }

  Derivatives derivatives(const Vector& eta, const double dispersion) const override {
    const Array log_odds = eta.array() + offset() + std::log(dispersion);
    const Array expected = (y() + 1 / dispersion) * logistic(log_odds);
    return {y() - expected, expected * logistic(-log_odds)};
  }

 private:
  Array log_factorial_ = log_gamma(y() + 1);
  Array counts_;  // The distinct counts,
  Array times_;   // and the number of rows with each.
};

class Binomial final : public Family {
 public:
  using Family::Family;

  void log_kernel(const int first, const ConstVectorRef& eta, double /*dispersion*/,
                  VectorRef out) const override {
    const double* sizes = data_.trials.data() + first;
    map_rows(first, eta, out,
             [=](const auto at, const auto& y, const auto& own, const auto& offset)
                 LCAR_INLINE {
                   return y * (own + offset) - at(sizes) * packed::softplus(own + offset);
                 });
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
  bool is_quadratic() const override { return true; }

  double typical_variance() const override {
    const Array values = start();
    const double variance = (values - values.mean()).square().mean();
    return variance > 0 ? variance : 1;
  }

  void log_kernel(const int first, const ConstVectorRef& eta, const double dispersion,
                  VectorRef out) const override {
    const double scale = -0.5 / dispersion;
    map_rows(first, eta, out,
             [=](auto /*at*/, const auto& y, const auto& own, const auto& offset)
                 LCAR_INLINE { return (y - offset - own) * (y - offset - own) * scale; });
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
