// The identified parameters of the fusion model, and their place in a draw.
#ifndef LCAR_FUSION_PARAMETERS_H_
#define LCAR_FUSION_PARAMETERS_H_

#include "math/types.h"

namespace lcar::fusion {

struct Shape {
  int coefficients() const { return count(owner); }
  bool dynamic() const { return periods > 1; }
  bool lasting() const { return sites > 0; }

  Indices owner;  // The pollutant of each coefficient.
  int pollutants = 0;
  int periods = 0;
  int sites = 0;  // Those with a lasting effect: all of them, or none.
};

// A place's lasting effect on each pollutant is the sum of a surface and its own part.
struct Lasting {
  Matrix effects;  // Site x pollutant. Empty if the model has none.
  Matrix surface;  // The two parts' covariances between the pollutants.
  Matrix own;
  double range = 0;
};

// Period t has the residual covariance scale[t] * covariance.
struct Parameters {
  Matrix coefficients;  // A column per period, then one for their long-run mean.
  Matrix covariance;
  Vector scale;
  double tau2 = 1;
  double kappa = 0;
  double delta2 = 1;
  Lasting lasting;
};

// In order: the coefficients by column; the variances, pollutant within period; the
// correlations below the diagonal, by column; tau2, kappa and delta2. A model of one
// period has neither the long-run mean nor the last three. Any lasting effects follow:
// the surface's variances and correlations, those of the own parts, the range, and the
// effects by column.
std::vector<double> flatten(const Parameters& parameters, const Shape& shape);
Parameters unflatten(const Vector& draw, const Shape& shape);

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_PARAMETERS_H_
