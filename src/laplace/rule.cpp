#include "laplace/rule.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace lcar {
namespace {

// A central composite design alone misses the long shoulders of a variance near zero.
// Here each group's rule is laid with the other groups at the peak. A low-discrepancy
// sequence picks combinations of their points, which are reweighted by the joint density.
class ProductRule final : public Rule {
 public:
  static constexpr int kMaxGroups = 10;

  ProductRule(const LogDensity& log_density, const Peak& peak,
              const std::vector<Range>& groups, const Resolution resolution)
      : groups_(groups) {
    constexpr int kPoints = 144;
    constexpr double kGolden = 0.6180339887498949;
    constexpr std::array<int, kMaxGroups - 2> kPrimes{2, 3, 7, 11, 13, 19, 23, 29};
    for (const Range group : groups) {
      const LogDensity section = log_density.through([&](const Vector& own) {
        Vector theta = peak.centre;
        part(theta, group) = own;
        return theta;
      });
      const Peak own = find_peak(section, part(peak.centre, group), 0.1);
      rules_.push_back(make_rule(section, own, {{0, group.size()}}, resolution));
    }
    LogDensity::Points thetas(kPoints, peak.centre);
    Vector separate = Vector::Zero(kPoints);
    for (int k = 0; k < kPoints; ++k) {
      Indices& picks = picks_.emplace_back();
      for (int g = 0; g < count(groups); ++g) {
        const double stride = g == 0   ? 1.0 / kPoints
                              : g == 1 ? kGolden
                                       : std::sqrt(kPrimes[g - 2]);
        picks.push_back(rules_[g]->quantile_point(std::fmod((k + 0.5) * stride, 1.0)));
        part(thetas[k], groups[g]) = rules_[g]->points()[picks[g]].theta;
        separate[k] += rules_[g]->points()[picks[g]].rise;
      }
    }
    const Vector rises = log_density.each(thetas).array() - peak.log_density;
    for (int k = 0; k < kPoints; ++k) {
      add({thetas[k], rises[k], std::exp(rises[k] - separate[k])});
    }
    double log_volume =
        -std::log(kPoints) - peak.axes.colwise().norm().array().log().sum();
    for (const auto& rule : rules_) log_volume += rule->log_integral() - peak.log_density;
    normalise(peak, std::exp(log_volume));
  }

  Vector draw(const int point, Rng& rng) const override {
    Vector theta = points()[point].theta;
    for (int g = 0; g < count(groups_); ++g) {
      part(theta, groups_[g]) = rules_[g]->draw(picks_[point][g], rng);
    }
    return theta;
  }

 private:
  std::vector<Range> groups_;
  std::vector<std::unique_ptr<Rule>> rules_;
  std::vector<Indices> picks_;  // By point, then by group.
};

// The largest correlation at the peak between coordinates of different groups.
double correlation_between(const Peak& peak, const std::vector<Range>& groups) {
  const Matrix directions = peak.axes.rowwise().normalized();
  Matrix correlation = directions * directions.transpose();
  for (const Range group : groups) {
    correlation.block(group.begin, group.begin, group.size(), group.size()).setZero();
  }
  return correlation.cwiseAbs().maxCoeff();
}

}  // namespace

int Rule::quantile_point(double share) const {
  int k = 0;
  for (; k + 1 < count(points_); ++k) {
    share -= points_[k].weight;
    if (share < 0) break;
  }
  return k;
}

void Rule::normalise(const Peak& peak, const double volume) {
  double total = 0;
  for (const Point& point : points_) total += point.weight;
  for (Point& point : points_) point.weight /= total;
  log_integral_ = peak.log_mass() + std::log(total * volume);
}

std::unique_ptr<Rule> make_rule(const LogDensity& log_density, const Peak& peak,
                                const std::vector<Range>& groups,
                                const Resolution resolution) {
  if (peak.centre.size() <= 2) {
    // A narrow posterior is nearly Gaussian, and a coarse grid integrates that well.
    const bool narrow = (peak.axes.colwise().norm().array() < 0.2).all();
    const Resolution coarse{std::max(resolution.step, 1.5), resolution.drop};
    return grid_rule(log_density, peak, narrow ? coarse : resolution);
  }
  // Two wide axes are seldom independent, as the composite design takes them to be.
  const bool wide = (peak.axes.colwise().norm().array() > 0.5).count() > 1;
  if (groups.size() == 1 && !wide) return composite_rule(log_density, peak);
  if (peak.centre.size() == 3) {
    return grid_rule(log_density, peak,
                     {std::max(resolution.step, 1.4), resolution.drop});
  }
  if (groups.size() == 1 || count(groups) > ProductRule::kMaxGroups ||
      correlation_between(peak, groups) > 0.2) {
    return population_rule(log_density, peak);
  }
  return std::make_unique<ProductRule>(log_density, peak, groups, resolution);
}

}  // namespace lcar
