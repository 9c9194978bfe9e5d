// Counts that are known only to lie in a range.
#include <algorithm>
#include <cmath>

#include "math/log_sum.h"
#include "model/distribution.h"

namespace lcar {
namespace {

// The probability that one row's count lies in a finite range: a sum of the family's.
class CountRange {
 public:
  struct Value {
    double log_probability = 0;
    double gradient = 0;
    double curvature =
        0;  // The probability's second derivative in eta, over the probability.
  };

  CountRange(const Response& response, const int row, const double lower,
             const double upper)
      : size_(static_cast<int>(upper - lower) + 1) {
    Response counts = response.select(Indices(size_, row));
    counts.y.setLinSpaced(size_, lower, upper);
    family_ = make_family(counts);
    if (!family_->has_dispersion()) constant_ = family_->log_constant(1);
  }

  Value at(const double eta, const double dispersion, const bool differentiate) const {
    const Vector etas = Vector::Constant(size_, eta);
    const Vector terms =
        family_->log_kernel(etas, dispersion) +
        (constant_.size() > 0 ? constant_ : family_->log_constant(dispersion));
    Value value{log_sum_exp(terms)};
    if (!differentiate) return value;
    const Vector share = (terms.array() - value.log_probability).exp();
    const Derivatives each = family_->derivatives(etas, dispersion);
    value.gradient = share.dot(each.gradient);
    value.curvature = share.dot(each.gradient.cwiseAbs2() - each.weight);
    return value;
  }

 private:
  int size_;
  std::unique_ptr<const Distribution> family_;
  Vector constant_;
};

// A range without an upper end is one minus the counts below it. Where that would be lost
// in rounding, its own first counts are summed instead.
class CensoredRow {
 public:
  CensoredRow(const Response& response, const int row)
      : inside_(response, row, response.y[row],
                std::isinf(response.upper[row]) ? response.y[row] + kTail
                                                : response.upper[row]) {
    if (std::isinf(response.upper[row])) {
      below_ = std::make_unique<CountRange>(response, row, 0, response.y[row] - 1);
    }
  }

  CountRange::Value at(const double eta, const double dispersion,
                       const bool differentiate) const {
    if (below_) {
      const CountRange::Value below = below_->at(eta, dispersion, differentiate);
      const double rest = -std::expm1(below.log_probability);
      const double odds = (rest - 1) / rest;
      if (rest > 1e-7)
        return {std::log(rest), odds * below.gradient, odds * below.curvature};
    }
    return inside_.at(eta, dispersion, differentiate);
  }

 private:
  static constexpr double kTail = 500;
  CountRange inside_;
  std::unique_ptr<CountRange> below_;
};

// The family's likelihood, with the censored rows' values replaced.
class Censored final : public Distribution {
 public:
  explicit Censored(const Response& response) {
    Response middle = response;
    for (int i = 0; i < count(response.y); ++i) {
      if (response.upper[i] == response.y[i]) continue;
      rows_.push_back(i);
      ranges_.emplace_back(response, i);
      if (std::isfinite(response.upper[i]))
        middle.y[i] = (response.y[i] + response.upper[i]) / 2;
    }
    family_ = make_family(middle);
  }

  bool has_dispersion() const override { return family_->has_dispersion(); }
  double report(const double dispersion) const override {
    return family_->report(dispersion);
  }
  Vector mean(const Vector& eta) const override { return family_->mean(eta); }
  Vector start() const override { return family_->start(); }

  void log_kernel(const int first, const ConstVectorRef& eta, const double dispersion,
                  VectorRef out) const override {
    family_->log_kernel(first, eta, dispersion, out);
    auto k = std::lower_bound(rows_.begin(), rows_.end(), first) - rows_.begin();
    for (; k < count(rows_) && rows_[k] < first + eta.size(); ++k) {
      const int i = rows_[k] - first;
      out[i] = ranges_[k].at(eta[i], dispersion, false).log_probability;
    }
  }

  Vector log_constant(const double dispersion) const override {
    Vector constant = family_->log_constant(dispersion);
    for (const int i : rows_) constant[i] = 0;
    return constant;
  }

  Derivatives derivatives(const Vector& eta, const double dispersion) const override {
    Derivatives at = family_->derivatives(eta, dispersion);
    for (int k = 0; k < count(rows_); ++k) {
      const int i = rows_[k];
      const CountRange::Value value = ranges_[k].at(eta[i], dispersion, true);
      at.gradient[i] = value.gradient;
      at.weight[i] = std::max(value.gradient * value.gradient - value.curvature, 1e-10);
    }
    return at;
  }

 private:
  Indices rows_;
  std::vector<CensoredRow> ranges_;
  std::unique_ptr<const Distribution> family_;
};

}  // namespace

std::unique_ptr<const Distribution> make_distribution(const Response& response) {
  if (response.upper == response.y) return make_family(response);
  return std::make_unique<Censored>(response);
}

}  // namespace lcar
