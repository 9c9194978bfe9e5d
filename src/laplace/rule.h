// Integration over the continuous hyperparameters.
#ifndef LCAR_LAPLACE_RULE_H_
#define LCAR_LAPLACE_RULE_H_

#include <memory>

#include "laplace/peak.h"
#include "math/random.h"

namespace lcar {

// How finely a grid covers the posterior.
struct Resolution {
  double step = 1;  // In standard deviations.
  double drop = 7;  // Points this far below the peak's log-density are left out.
};

// Weighted points that stand for a density.
class Rule {
 public:
  struct Point {
    Vector theta;
    double rise = 0;  // The log-density, less the peak's.
    double weight = 0;
  };

  virtual ~Rule() = default;

  // The weights sum to 1.
  const std::vector<Point>& points() const { return points_; }

  // The point at which the weights' running total passes `share`.
  int quantile_point(double share) const;

  // The log of the density's integral, comparable between rules of one kind.
  double log_integral() const { return log_integral_; }

  // A draw from a continuous form of the density, to go with a point that was itself
  // drawn by its weight.
  virtual Vector draw(int point, Rng& rng) const = 0;

  // The Monte Carlo error of the means, in standard deviations.
  virtual double error() const { return 0; }

 protected:
  void add(Point point) { points_.push_back(std::move(point)); }

  // Called once the points are in. Each unit of weight covers `volume` in standard
  // deviations.
  void normalise(const Peak& peak, double volume);

 private:
  std::vector<Point> points_;
  double log_integral_ = 0;
};

// A grid, for a few variables.
std::unique_ptr<Rule> grid_rule(const LogDensity& log_density, const Peak& peak,
                                Resolution resolution);

// A central composite design (Rue, Martino & Chopin 2009).
std::unique_ptr<Rule> composite_rule(const LogDensity& log_density, const Peak& peak);

// Importance sampling, for many variables that depend on each other, or for a density
// with `others` besides its main peak.
std::unique_ptr<Rule> population_rule(const LogDensity& log_density, const Peak& peak,
                                      const std::vector<Peak>& others = {});

// The rule that suits the number of variables. Beyond two, a single group gets a
// composite design, unless its posterior is wide. Three variables otherwise get a coarse
// grid. Of more, each of several `groups` gets its own rule and those are combined. One
// group, or correlated ones, get importance sampling.
std::unique_ptr<Rule> make_rule(const LogDensity& log_density, const Peak& peak,
                                const std::vector<Range>& groups, Resolution resolution);

}  // namespace lcar

#endif  // LCAR_LAPLACE_RULE_H_
