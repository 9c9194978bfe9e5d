#include "math/chebyshev.h"

#include <cmath>
#include <utility>

namespace lcar {
namespace {

constexpr double kPi = 3.14159265358979323846;
constexpr int kMaxDegree = 512;

// The coefficients of the polynomial through values at cos(pi j / degree).
std::vector<double> cosine_transform(const std::vector<double>& values) {
  const int degree = static_cast<int>(values.size()) - 1;
  const auto halved = [&](const int j) { return j == 0 || j == degree ? 0.5 : 1.0; };
  std::vector<double> coefficients(values.size());
  for (int k = 0; k <= degree; ++k) {
    double sum = 0;
    for (int j = 0; j <= degree; ++j) {
      sum += halved(j) * values[j] * std::cos(kPi * (j * k % (2 * degree)) / degree);
    }
    coefficients[k] = 2 * halved(k) * sum / degree;
  }
  return coefficients;
}

// Drops trailing coefficients worth less than `tolerance` in all.
void truncate(std::vector<double>& coefficients, double tolerance) {
  while (coefficients.size() > 1 && std::abs(coefficients.back()) < tolerance) {
    tolerance -= std::abs(coefficients.back());
    coefficients.pop_back();
  }
}

}  // namespace

Chebyshev::Chebyshev(const std::function<double(double)>& function, const double lower,
                     const double upper, const double tolerance)
    : centre_((lower + upper) / 2), radius_((upper - lower) / 2) {
  std::vector<double> values;
  for (int degree = 16; degree <= kMaxDegree; degree *= 2) {
    std::vector<double> refined(degree + 1);
    for (int j = 0; j <= degree; ++j) {
      const bool known = !values.empty() && j % 2 == 0;
      refined[j] = known ? values[j / 2]
                         : function(centre_ + radius_ * std::cos(kPi * j / degree));
    }
    values = std::move(refined);
    coefficients_ = cosine_transform(values);
    truncate(coefficients_, tolerance);
    if (coefficients_.size() + 3 <= values.size()) break;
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

}  // namespace lcar
