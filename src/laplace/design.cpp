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

// A systematic sample of `size` of the points, with any repeats joined.
std::vector<Design::Point> thinned(const std::vector<Design::Point>& points,
                                   const int size) {
  std::vector<Design::Point> kept;
  double reached = 0.5;
  for (const Design::Point& point : points) {
    const double before = std::floor(reached);
    reached += size * point.weight;
    const double copies = std::floor(reached) - before;
    if (copies > 0) kept.push_back({point.candidate, point.index, copies / size});
  }
  return kept;
}

}  // namespace

Design::Design(Finders& finders, Vector start, const Resolution resolution)
    : finders_(finders),
      coordinates_(finders.latent().model()),
      resolution_(resolution),
      searches_(start.size() == 0),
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
  if (centre_.size() > 2 && count(candidates) > 1) points_ = thinned(points_, 600);
}

LogDensity Design::log_density(const int candidate) const {
  const auto each = [this, candidate](const LogDensity::Points& thetas) -> Vector {
    std::vector<Hypers> hypers;
    Vector log_prior(count(thetas));
    for (int k = 0; k < count(thetas); ++k) {
      Coordinates::Value value = coordinates_.at(thetas[k], candidate);
      log_prior[k] = value.log_prior;
      hypers.push_back(std::move(value.hyper));
    }
    return log_prior + finders_.find(hypers);
  };
  return {each, finders_.workers()};
}

Peak Design::peak(const int candidate) {
  constexpr double kTolerance = 0.05;
  Peak found = find_peak(log_density(candidate), centre_, kTolerance);
  centre_ = found.centre;
  return found;
}

// The modes that matter, the heaviest first. A grid in two coordinates spreads to any by
// itself.
std::vector<Peak> Design::peaks(const int candidate) {
  constexpr double kNegligible = 7;
  constexpr double kApart = 1.5;  // In standard deviations.
  std::vector<Peak> found{peak(candidate)};
  if (!searches_ || centre_.size() <= 2 || coordinates_.candidates() > 1) return found;
  for (const Vector& start : coordinates_.rival_starts(centre_)) {
    const Peak other = find_peak(log_density(candidate), start, 0.2);
    const auto is_same = [&](const Peak& known) {
      return known.standardise(other.centre).norm() < kApart;
    };
    if (std::isfinite(other.log_mass()) &&
        std::none_of(found.begin(), found.end(), is_same)) {
      found.push_back(other);
    }
  }
  std::stable_sort(found.begin(), found.end(), [](const Peak& one, const Peak& other) {
    return one.log_mass() > other.log_mass();
  });
  while (found.back().log_mass() < found.front().log_mass() - kNegligible)
    found.pop_back();
  centre_ = found.front().centre;
  return found;
}

const Rule& Design::rule(const int candidate) {
  std::unique_ptr<Rule>& own = rules_[candidate];
  if (own) return *own;
  const std::vector<Peak> found = peaks(candidate);
  own = found.size() > 1 ? population_rule(log_density(candidate), found[0],
                                           {found.begin() + 1, found.end()})
                         : make_rule(log_density(candidate), found[0],
                                     coordinates_.groups(), resolution_);
  return *own;
}

// With many coordinates a whole rule costs too much for a scan, and the peak will do.
double Design::rough_log_integral(const int candidate) {
  if (centre_.size() <= 2) return rule(candidate).log_integral();
  return peak(candidate).log_mass();
}

double Design::error() const {
  double variance = 0;
  std::map<int, double> shares;
  for (const Point& point : points_) shares[point.candidate] += point.weight;
  for (const auto& [candidate, share] : shares) {
    variance += share * std::pow(rules_.at(candidate)->error(), 2);
  }
  return std::sqrt(variance);
}

// Coarse scans narrow the range to where the posterior is not negligible. All of that
// range is used if it fits the budget, and evenly spaced candidates otherwise.
Indices Design::likely_candidates() {
  constexpr int kScan = 48;
  constexpr double kDrop = 16;
  const int budget = centre_.size() > 2
                         ? kScan
                         : std::clamp(300000 / finders_.latent().size(), kScan, 1024);
  Range range{0, coordinates_.candidates()};
  while (range.size() > kScan) {
    const Indices scanned = spread(range, kScan);
    Vector values(kScan);
    for (int k = 0; k < kScan; ++k) values[k] = rough_log_integral(scanned[k]);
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

// Half of a point's work is taken to be in proportion to its weight, as its draws are.
Range Design::share(const int worker, const int workers) const {
  Range own;
  double work = 0;
  for (const Point& point : points_) {
    const double added = (point.weight + 1.0 / count(points_)) / 2;
    const int owner =
        std::min(static_cast<int>(workers * (work + added / 2)), workers - 1);
    own.begin += owner < worker ? 1 : 0;
    own.end += owner <= worker ? 1 : 0;
    work += added;
  }
  return own;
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
