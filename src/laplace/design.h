// The outer level of the approximation: the posterior of the hyperparameters.
#ifndef LCAR_LAPLACE_DESIGN_H_
#define LCAR_LAPLACE_DESIGN_H_

#include <map>

#include "laplace/coordinates.h"
#include "laplace/finders.h"
#include "laplace/rule.h"

namespace lcar {

// A rule over the continuous hyperparameters for each likely candidate of a discrete one.
class Design {
 public:
  struct Point {
    int candidate = 0;
    int index = 0;  // In that candidate's rule.
    double weight = 0;
  };

  // The search begins at `start`. If that is empty it begins at a default, and goes on to
  // look for other modes.
  Design(Finders& finders, Vector start, Resolution resolution);

  // The weights sum to 1.
  const std::vector<Point>& points() const { return points_; }
  // The run of those that falls to one of so many workers.
  Range share(int worker, int workers) const;
  Hypers hyper(const Point& point) const;
  Hypers draw(const Point& point, Rng& rng) const;

  // The Monte Carlo error of the integration, in standard deviations.
  double error() const;

  // The last mode found, as a start for a similar model.
  const Vector& centre() const { return centre_; }

 private:
  const Rule& rule(int candidate);
  LogDensity log_density(int candidate) const;
  Peak peak(int candidate);
  std::vector<Peak> peaks(int candidate);
  double rough_log_integral(int candidate);
  Indices likely_candidates();

  Finders& finders_;
  Coordinates coordinates_;
  Resolution resolution_;
  bool searches_;  // Whether to look for further modes.
  Vector centre_;
  std::map<int, std::unique_ptr<Rule>> rules_;
  std::vector<Point> points_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_DESIGN_H_
