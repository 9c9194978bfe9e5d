#include <cmath>
#include <set>
#include <utility>

#include "laplace/rule.h"

namespace lcar {
namespace {

// Spreads from the peak to every connected point above the threshold, so it follows a
// posterior that is skewed or curved. Going depth first keeps successive points close,
// and the searches for their modes short.
class GridRule final : public Rule {
 public:
  GridRule(const LogDensity& log_density, const Peak& peak, const Resolution resolution)
      : peak_(peak), step_(resolution.step) {
    constexpr int kMaxPoints = 2000;
    const int size = count(peak.centre);
    std::vector<Indices> stack{Indices(size)};
    std::set<Indices> seen{stack.front()};
    while (!stack.empty() && count(z_) < kMaxPoints) {
      const Indices cell = std::move(stack.back());
      stack.pop_back();
      const Vector z =
          step_ * Eigen::Map<const Eigen::VectorXi>(cell.data(), size).cast<double>();
      const double rise = z_.empty() ? 0 : log_density(peak.at(z)) - peak.log_density;
      if (!(rise > -resolution.drop)) continue;
      z_.push_back(z);
      add({peak.at(z), rise, std::exp(rise)});
      for (int k = 0; k < 2 * size; ++k) {
        Indices next = cell;
        next[k / 2] += k % 2 == 0 ? 1 : -1;
        if (seen.insert(next).second) stack.push_back(std::move(next));
      }
    }
    normalise(peak, std::pow(step_, size));
    measure();
  }

  // Normal about the point, and shrunk to undo the variance that this adds.
  Vector draw(const int point, Rng& rng) const override {
    Vector z = z_[point];
    for (Index k = 0; k < z.size(); ++k) z[k] += step_ / 2 * rng.normal();
    return peak_.at(mean_ + shrink_.cwiseProduct(z - mean_));
  }

 private:
  void measure() {
    mean_.setZero(peak_.centre.size());
    Vector variance = mean_;
    for (int k = 0; k < count(z_); ++k) mean_ += points()[k].weight * z_[k];
    for (int k = 0; k < count(z_); ++k) {
      variance += points()[k].weight * (z_[k] - mean_).cwiseAbs2();
    }
    shrink_ = (variance.array() / (variance.array() + step_ * step_ / 4)).sqrt();
  }

  Peak peak_;
  double step_;
  std::vector<Vector> z_;  // The points, along the peak's axes.
  Vector mean_;
  Vector shrink_;
};

}  // namespace

std::unique_ptr<Rule> grid_rule(const LogDensity& log_density, const Peak& peak,
                                const Resolution resolution) {
  return std::make_unique<GridRule>(log_density, peak, resolution);
}

}  // namespace lcar
