#include "laplace/rule.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace lcar {

Rule::Rule(const LogDensity& log_density, Peak peak, const Resolution resolution)
    : peak_(std::move(peak)), step_(resolution.step) {
  const Index size = peak_.centre.size();
  if (size <= 2) {
    lay_grid(log_density, resolution.drop);
  } else {
    lay_composite(log_density);
  }
  double total = 0;
  for (const Point& point : points_) total += std::exp(point.log_weight);
  log_integral_ = peak_.log_density + std::log(total) +
                  (step_ * peak_.axes.colwise().norm()).array().log().sum();
  mean_ = variance_ = Vector::Zero(size);
  for (Point& point : points_) {
    point.log_weight -= std::log(total);
    mean_ += std::exp(point.log_weight) * point.z;
  }
  for (const Point& point : points_) {
    variance_ += std::exp(point.log_weight) * (point.z - mean_).cwiseAbs2();
  }
}

// Spreads from the peak to every connected point above the threshold, so it follows a
// posterior that is skewed or curved. Going depth first keeps successive points close, and
// the searches for their modes short.
void Rule::lay_grid(const LogDensity& log_density, const double drop) {
  constexpr int kMaxPoints = 2000;
  const int size = count(peak_.centre);
  std::vector<Indices> stack{Indices(size)};
  std::set<Indices> seen{stack.front()};
  while (!stack.empty() && count(points_) < kMaxPoints) {
    const Indices cell = std::move(stack.back());
    stack.pop_back();
    const Vector z = step_ * Eigen::Map<const Eigen::VectorXi>(cell.data(), size).cast<double>();
    const double rise = points_.empty() ? 0 : log_density(peak_.at(z)) - peak_.log_density;
    if (!(rise > -drop)) continue;
    points_.push_back({z, rise});
    for (int k = 0; k < 2 * size; ++k) {
      Indices next = cell;
      next[k / 2] += k % 2 == 0 ? 1 : -1;
      if (seen.insert(next).second) stack.push_back(std::move(next));
    }
  }
}

// The centre, and the axial and corner points of a sphere. Each half-axis is first scaled so
// that the density falls along it as a standard normal would.
void Rule::lay_composite(const LogDensity& log_density) {
  constexpr double kInflation = 1.1;
  const int size = count(peak_.centre);
  const double radius = kInflation * std::sqrt(size);
  const auto rise = [&](const Vector& z) {
    return log_density(peak_.at(z)) - peak_.log_density;
  };
  const auto scale = [&](const Vector& direction) {
    return std::sqrt(2 / std::clamp(-rise(2 * direction), 0.25, 16.0));
  };
  below_ = above_ = Vector::Ones(size);
  std::vector<Vector> sphere;
  for (int k = 0; k < size; ++k) {
    const Vector unit = Vector::Unit(size, k);
    below_[k] = scale(-unit);
    above_[k] = scale(unit);
    sphere.insert(sphere.end(), {radius * unit, -radius * unit});
  }
  for (int corner = 0; corner < 1 << size; ++corner) {
    Vector& z = sphere.emplace_back(size);
    for (int k = 0; k < size; ++k) z[k] = (corner >> k) % 2 == 0 ? kInflation : -kInflation;
  }
  // Under a standard normal these weights give the right second moments.
  const double log_share =
      radius * radius / 2 - std::log(count(sphere) * (kInflation * kInflation - 1));
  points_.push_back({Vector::Zero(size), 0});
  for (const Vector& z : sphere) {
    const auto side = (z.array() > 0).select(above_, below_).array();
    const double volume =
        (z.array() == 0).select(1, 2 * side / (above_ + below_).array()).prod();
    points_.push_back({stretch(z), log_share + std::log(volume) + rise(stretch(z))});
  }
}

Vector Rule::stretch(const Vector& z) const {
  return z.cwiseProduct((z.array() > 0).select(above_, below_).matrix());
}

// On a grid: uniform in the point's cell, shrunk to undo the variance that this adds. In a
// composite design: a split normal along each axis.
Vector Rule::draw(const Point& point, Rng& rng) const {
  Vector z = point.z;
  for (Index k = 0; k < z.size(); ++k) {
    if (above_.size() > 0) {
      const bool up = rng.uniform() * (above_[k] + below_[k]) < above_[k];
      z[k] = std::abs(rng.normal()) * (up ? above_[k] : -below_[k]);
    } else {
      const double shrink = std::sqrt(variance_[k] / (variance_[k] + step_ * step_ / 12));
      z[k] = mean_[k] + shrink * (z[k] - mean_[k] + step_ * (rng.uniform() - 0.5));
    }
  }
  return peak_.at(z);
}

}  // namespace lcar
