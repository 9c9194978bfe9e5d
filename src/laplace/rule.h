// Integration over the continuous hyperparameters.
#ifndef LCAR_LAPLACE_RULE_H_
#define LCAR_LAPLACE_RULE_H_

#include "laplace/peak.h"
#include "math/random.h"

namespace lcar {

// How finely a grid covers the posterior.
struct Resolution {
  double step = 1;  // In standard deviations.
  double drop = 7;  // Points this far below the peak's log-density are left out.
};

// Weighted points: a grid for up to two variables, and a central composite design for more
// (Rue, Martino & Chopin 2009). Each weight is a share of the density's integral.
class Rule {
 public:
  struct Point {
    Vector z;  // Along the peak's axes.
    double log_weight = 0;
  };

  Rule(const LogDensity& log_density, Peak peak, Resolution resolution);

  const Peak& peak() const { return peak_; }
  const std::vector<Point>& points() const { return points_; }
  double log_integral() const { return log_integral_; }

  // A draw from a continuous form of the density, to go with a point that was itself drawn
  // by its weight.
  Vector draw(const Point& point, Rng& rng) const;

 private:
  void lay_grid(const LogDensity& log_density, double drop);
  void lay_composite(const LogDensity& log_density);
  Vector stretch(const Vector& z) const;

  Peak peak_;
  double step_;
  std::vector<Point> points_;
  double log_integral_ = 0;
  Vector mean_;      // Of z, on a grid.
  Vector variance_;  // Likewise.
  Vector below_;     // In a composite design: the scale of each axis on either side.
  Vector above_;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_RULE_H_
