#include "math/chebyshev.h"

#include <cmath>
#include <utility>

namespace lcar {
namespace {

constexpr int kMaxDegree = 512;

// Drops trailing coefficients worth less than `tolerance` in all.
void truncate(std::vector<double>& coefficients, double tolerance) {
  while (coefficients.size() > 1 && std::abs(coefficients.back()) < tolerance) {
    tolerance -= std::abs(coefficients.back());
    coefficients.pop_back();
  }
}

}  // namespace

double chebyshev_point(const int j, const int degree) {
  return std::cos(kPi * j / degree);
}

Matrix chebyshev_transform(const int degree) {
  const auto halved = [&](const int j) { return j == 0 || j == degree ? 0.5 : 1.0; };
  Matrix transform(degree + 1, degree + 1);
  for (int k = 0; k <= degree; ++k) {
    for (int j = 0; j <= degree; ++j) {
      transform(j, k) = 2 * halved(j) * halved(k) *
                        chebyshev_point(j * k % (2 * degree), degree) / degree;
    }
  }
  return transform;
}

Chebyshev::Chebyshev(const std::function<double(double)>& function, const double lower,
                     const double upper, const double tolerance)
    : centre_((lower + upper) / 2), radius_((upper - lower) / 2) {
  Vector values;
  for (int degree = 16; degree <= kMaxDegree; degree *= 2) {
    Vector refined(degree + 1);
    for (int j = 0; j <= degree; ++j) {
      const bool known = values.size() > 0 && j % 2 == 0;
      refined[j] = known ? values[j / 2]
                         : function(centre_ + radius_ * chebyshev_point(j, degree));
    }
    values = std::move(refined);
    const Vector coefficients = chebyshev_transform(degree).transpose() * values;
    coefficients_.assign(coefficients.data(), coefficients.data() + coefficients.size());
    truncate(coefficients_, tolerance);
    if (count(coefficients_) + 3 <= count(values)) break;
  }
}

// Clenshaw's recurrence.
double Chebyshev::operator()(const double x) const {
  const double t = (x - centre_) / radius_;
  double next = 0;
  double current = 0;
  for (auto k = coefficients_.size() - 1; k > 0; --k) {
    next = std::exchange(current, (coefficients_[k] - next) + 2 * t * current);
  }
  return coefficients_[0] + t * current - next;
}

Panels::Panels(const Chebyshev& function, const double lower, const double upper,
               const double width)
    : lower_(lower), powers_(8, static_cast<Index>(std::ceil((upper - lower) / width))) {
  density_ = powers_.cols() / (upper - lower);
  Matrix vandermonde = Matrix::Ones(8, 8);
  for (int j = 0; j < 8; ++j) {
    const double t = chebyshev_point(j, 7) / 2;
    for (int k = 1; k < 8; ++k) vandermonde(j, k) = t * vandermonde(j, k - 1);
    for (Index k = 0; k < powers_.cols(); ++k) {
      powers_(j, k) = function(lower + (k + 0.5 + t) / density_);
    }
  }
  powers_ = vandermonde.partialPivLu().solve(Matrix(powers_));
}

}  // namespace lcar
