#include <algorithm>
#include <cmath>

#include "laplace/rule.h"

namespace lcar {
namespace {

constexpr double kInflation = 1.1;

// The axial and corner points of the sphere of radius kInflation * sqrt(size).
std::vector<Vector> sphere_points(const int size) {
  std::vector<Vector> sphere;
  for (int k = 0; k < size; ++k) {
    const Vector axial = kInflation * std::sqrt(size) * Vector::Unit(size, k);
    sphere.insert(sphere.end(), {axial, -axial});
  }
  for (int corner = 0; corner < 1 << size; ++corner) {
    Vector& z = sphere.emplace_back(size);
    for (int k = 0; k < size; ++k)
      z[k] = (corner >> k) % 2 == 0 ? kInflation : -kInflation;
  }
  return sphere;
}

// Each half-axis is first scaled so that the density falls along it as a standard normal
// would. Under a standard normal the weights give the right second moments.
class CompositeRule final : public Rule {
 public:
  CompositeRule(const LogDensity& log_density, const Peak& peak)
      : peak_(peak), below_(peak.centre.size()), above_(peak.centre.size()) {
    const int size = count(peak.centre);
    const LogDensity rise = peak.rise(log_density);
    const auto scale = [&](const Vector& direction) {
      return std::sqrt(2 / std::clamp(-rise(2 * direction), 0.25, 16.0));
    };
    for (int k = 0; k < size; ++k) {
      below_[k] = scale(-Vector::Unit(size, k));
      above_[k] = scale(Vector::Unit(size, k));
      const LogDensity section = rise.through(
          [&](const Vector& z) -> Vector { return z[0] * Vector::Unit(size, k); });
      sections_.push_back(
          grid_rule(section, {Vector::Zero(1), Matrix::Ones(1, 1), 0}, {1.25, 6}));
    }
    const std::vector<Vector> sphere = sphere_points(size);
    const double share = std::exp(sphere.front().squaredNorm() / 2) /
                         (count(sphere) * (kInflation * kInflation - 1));
    const Vector width = (above_ + below_) / 2;
    add({peak.centre, 0, 1});
    LogDensity::Points stretched;
    std::vector<double> weights;
    for (const Vector& z : sphere) {
      const Vector side =
          (z.array() > 0).select(above_, (z.array() < 0).select(below_, width));
      stretched.emplace_back(z.cwiseProduct(side));
      weights.push_back(share * side.prod() / width.prod());
    }
    const Vector values = rise.each(stretched);
    for (int k = 0; k < count(sphere); ++k) {
      add({peak.at(stretched[k]), values[k], weights[k] * std::exp(values[k])});
    }
    normalise(peak, width.prod());
  }

  // From the density's section along each axis, whatever the point.
  Vector draw(int /*point*/, Rng& rng) const override {
    Vector z(above_.size());
    for (Index k = 0; k < z.size(); ++k) {
      z[k] = sections_[k]->draw(sections_[k]->quantile_point(rng.uniform()), rng)[0];
    }
    return peak_.at(z);
  }

 private:
  Peak peak_;
  std::vector<std::unique_ptr<Rule>> sections_;
  Vector below_;  // The scale of each axis on either side of the peak.
  Vector above_;
};

}  // namespace

std::unique_ptr<Rule> composite_rule(const LogDensity& log_density, const Peak& peak) {
  return std::make_unique<CompositeRule>(log_density, peak);
}

}  // namespace lcar
