#include "laplace/design.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace lcar {
namespace {

// At most `most` evenly spaced members of `range`.
Indices spread(const Range range, const int most) {
  const int size = std::min(range.size(), most);
  Indices members(size);
  for (int k = 0; k < size; ++k) {
    members[k] = range.begin + static_cast<int>((k + 0.5) * range.size() / size);
  }
  return members;
}

}  // namespace

Design::Design(ModeFinder& finder, Vector start, const Resolution resolution)
    : finder_(finder),
      coordinates_(finder.latent().model()),
      resolution_(resolution),
      centre_(start.size() > 0 ? std::move(start) : coordinates_.start()) {
  constexpr double kNegligible = 1e-4;  // Of the heaviest point.
  // A sum over candidates smooths the grids, so each can be coarser.
  if (coordinates_.candidates() > 1) resolution_ = {1.5, 6};
  const Indices candidates = likely_candidates();
  double top = -std::numeric_limits<double>::infinity();
  for (const int candidate : candidates)
    top = std::max(top, rule(candidate).log_integral());
  double total = 0;
  for (const int candidate : candidates) {
    const Rule& own = rule(candidate);
    const double share = std::exp(own.log_integral() - top);
    for (int k = 0; k < count(own.points()) && share > kNegligible; ++k) {
      points_.push_back({candidate, k, share * own.points()[k].weight});
      total += points_.back().weight;
    }
  }
  for (Point& point : points_) point.weight /= total;
}

const Rule& Design::rule(const int candidate) {
  constexpr double kTolerance = 0.05;
  const auto known = rules_.find(candidate);
  if (known != rules_.end()) return *known->second;
  const LogDensity log_density = [&](const Vector& theta) {
    Coordinates::Value value = coordinates_.at(theta, candidate);
    return value.log_prior + finder_.find(std::move(value.hyper));
  };
  const Peak peak = find_peak(log_density, centre_, kTolerance);
  centre_ = peak.centre;
  rules_[candidate] = make_rule(log_density, peak, coordinates_.groups(), resolution_);
  return *rules_[candidate];
}

// Coarse scans narrow the range to where the posterior is not negligible. All of that
// range is used if it fits the budget, and evenly spaced candidates otherwise.
Indices Design::likely_candidates() {
  constexpr int kScan = 48;
  constexpr double kDrop = 16;
  const int budget = std::clamp(300000 / finder_.latent().size(), kScan, 1024);
  Range range{0, coordinates_.candidates()};
  while (range.size() > kScan) {
    const Indices scanned = spread(range, kScan);
    Vector values(kScan);
    for (int k = 0; k < kScan; ++k) values[k] = rule(scanned[k]).log_integral();
    int first = 0;
    int last = kScan - 1;
    while (values[first] < values.maxCoeff() - kDrop) ++first;
    while (values[last] < values.maxCoeff() - kDrop) --last;
    const int before = range.size();
    if (first > 0) range.begin = scanned[first - 1] + 1;
    if (last < kScan - 1) range.end = scanned[last + 1];
    if (range.size() <= budget || range.size() > before / 2) break;
  }
  return spread(range, budget);
}

Hypers Design::hyper(const Point& point) const {
  const Vector& theta = rules_.at(point.candidate)->points()[point.index].theta;
  return coordinates_.at(theta, point.candidate).hyper;
}

Hypers Design::draw(const Point& point, Rng& rng) const {
  const Vector theta = rules_.at(point.candidate)->draw(point.index, rng);
  return coordinates_.at(theta, point.candidate).hyper;
}

}  // namespace lcar
