#include <cmath>
#include <deque>
#include <set>
#include <utility>

#include "laplace/rule.h"

namespace lcar {
namespace {

// A search of a grid's cells, outwards from its origin. Each worker goes depth first,
// which keeps its successive points close. One that runs out takes another's oldest cell.
class Frontier {
 public:
  Frontier(const int size, const int workers) : stacks_(workers), seen_{Indices(size)} {
    open(Indices(size), 0);
  }

  // Gives a worker those neighbours of a cell that no one has had.
  void open(const Indices& cell, const int worker) {
    for (int k = 0; k < 2 * count(cell); ++k) {
      Indices next = cell;
      next[k / 2] += k % 2 == 0 ? 1 : -1;
      if (seen_.insert(next).second) stacks_[worker].push_back(std::move(next));
    }
  }

  // The next cell of each worker that has one, in order.
  std::vector<std::pair<int, Indices>> take() {
    std::vector<std::pair<int, Indices>> taken;
    for (int worker = 0; worker < count(stacks_); ++worker) {
      std::deque<Indices>& own = stacks_[worker];
      std::deque<Indices>& other = stacks_[(worker + 1) % count(stacks_)];
      if (own.empty() && !other.empty()) {
        own.push_back(std::move(other.front()));
        other.pop_front();
      }
      if (own.empty()) continue;
      taken.emplace_back(worker, std::move(own.back()));
      own.pop_back();
    }
    return taken;
  }

 private:
  std::vector<std::deque<Indices>> stacks_;
  std::set<Indices> seen_;
};

// Spreads from the peak to every connected point above the threshold, so it follows a
// posterior that is skewed or curved. Each worker's points are kept together.
class GridRule final : public Rule {
 public:
  GridRule(const LogDensity& log_density, const Peak& peak, const Resolution resolution)
      : peak_(peak), step_(resolution.step) {
    constexpr int kMaxPoints = 2000;
    const int size = count(peak.centre);
    Frontier frontier(size, log_density.workers);
    std::vector<std::vector<std::pair<Vector, double>>> found(log_density.workers);
    found[0].emplace_back(Vector::Zero(size), 0);
    for (int points = 1; points < kMaxPoints;) {
      const auto cells = frontier.take();
      if (cells.empty()) break;
      LogDensity::Points z;
      for (const auto& [worker, cell] : cells) {
        z.emplace_back(
            step_ * Eigen::Map<const Eigen::VectorXi>(cell.data(), size).cast<double>());
      }
      const Vector rises = peak.rise(log_density).each(z);
      for (int k = 0; k < count(cells); ++k) {
        if (!(rises[k] > -resolution.drop)) continue;
        found[cells[k].first].emplace_back(z[k], rises[k]);
        frontier.open(cells[k].second, cells[k].first);
        ++points;
      }
    }
    for (const auto& own : found) {
      for (const auto& [z, rise] : own) {
        z_.push_back(z);
        add({peak.at(z), rise, std::exp(rise)});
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
