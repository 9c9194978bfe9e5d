#include "model/cumulant.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/chebyshev.h"
#include "math/log_sum.h"

namespace lcar {
namespace {

constexpr int kDegree = 16;
constexpr double kMaxStored = 1e7;  // Coefficients, over all the panels.

}  // namespace

Cumulant::Cumulant(Cells cells)
    : cells_(std::move(cells)), widths_(Vector::Ones(cells_.deviation.cols())) {
  for (Index k = 0; k < widths_.size(); ++k) {
    const auto deviation = cells_.deviation.col(k);
    double range = 0;
    for (int u = 0; u < cells_.units(); ++u) {
      const auto own = part(deviation, {cells_.start[u], cells_.start[u + 1]});
      range = std::max(range, own.maxCoeff() - own.minCoeff());
    }
    if (range > 0) widths_[k] = kPi / range;
  }
}

Vector Cumulant::exact(const Vector& alpha) const {
  const Vector terms = cells_.deviation * alpha + cells_.log_weight;
  Vector result(cells_.units());
  for (int u = 0; u < cells_.units(); ++u) {
    result[u] = log_sum_exp(part(terms, {cells_.start[u], cells_.start[u + 1]}));
  }
  return result;
}

// A panel depends on its index alone, so forgetting it changes no result.
std::shared_ptr<const Matrix> Cumulant::panel(const double index) const {
  const std::lock_guard<std::mutex> lock(mutex_);
  const auto known = panels_.find(index);
  if (known != panels_.end()) return known->second;
  Matrix values(cells_.units(), kDegree + 1);
  for (int j = 0; j <= kDegree; ++j) {
    values.col(j) = exact(widths_ * (index + chebyshev_point(j, kDegree) / 2));
  }
  if (static_cast<double>(panels_.size()) * values.size() > kMaxStored) panels_.clear();
  return panels_[index] = std::make_shared<Matrix>(values * chebyshev_transform(kDegree));
}

Vector Cumulant::operator()(const Vector& alpha) const {
  if (!alpha.allFinite()) return Vector::Constant(cells_.units(), alpha.sum());
  if (alpha.size() > 1) return exact(alpha);
  const double index = std::round(alpha[0] / widths_[0]);
  const double t = 2 * (alpha[0] / widths_[0] - index);
  Vector polynomials(kDegree + 1);
  polynomials.head(2) << 1, t;
  for (int k = 2; k <= kDegree; ++k) {
    polynomials[k] = 2 * t * polynomials[k - 1] - polynomials[k - 2];
  }
  return *panel(index) * polynomials;
}

Vector Cumulant::derivative(const Vector& alpha, const Vector& direction) const {
  const double step = 1e-4 * width_along(direction);
  return ((*this)(alpha + step * direction) - (*this)(alpha - step * direction)) /
         (2 * step);
}

Vector Cumulant::second_derivative(const Vector& alpha, const Vector& direction) const {
  const double step = 1e-2 * width_along(direction);
  return ((*this)(alpha + step * direction) - 2 * (*this)(alpha) +
          (*this)(alpha - step * direction)) /
         (step * step);
}

}  // namespace lcar
