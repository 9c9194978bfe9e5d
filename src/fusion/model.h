// The data and priors of the fusion model (Huang, Lee and Scott 2018, section 3.1).
#ifndef LCAR_FUSION_MODEL_H_
#define LCAR_FUSION_MODEL_H_

#include "fusion/places.h"
#include "model/variance_prior.h"

namespace lcar::fusion {

struct Priors {
  double log_level(const double level) const {
    return -level_precision * (level - level_mean) * (level - level_mean) / 2;
  }

  Vector mean;  // Of the coefficients' long-run mean, as is `variance`.
  Vector variance;
  VariancePrior tau2;
  VariancePrior delta2;
  double max_delta2 = 0;
  double df = 0;  // C is inverse-Wishart(df, scale I).
  double scale = 0;
  double level_mean = 0;  // Of log(sigma_1^2), which is flat if the precision is zero.
  double level_precision = 0;
  std::vector<VariancePrior> lasting;  // By pollutant, for each of the two parts.
};

// The rows of one period that have readings of the same pollutants. Both x and y are zero
// for the other pollutants.
struct Group {
  int period = 0;
  int pattern = 0;
  Indices rows;
  Indices sites;  // Of each row, if the model has lasting effects.
  Matrix x;       // Row x coefficient.
  Matrix y;       // Row x pollutant.
  Matrix gram;    // x'x.
  Matrix xy;      // x'y.
};

// Which pollutants a row has readings of.
using Pattern = std::vector<bool>;

struct Model {
  // `y` is NaN where a reading is missing; `x` is ignored there. Without lasting effects,
  // `site` and `sites` are empty.
  Model(Shape dimensions, Priors prior, const Matrix& x, const Matrix& y,
        const Indices& period, const Indices& site, Places sites);

  // Row x pollutant, given each period's coefficients as a column, and any lasting
  // effects.
  Matrix residuals(const Group& group, const Matrix& coefficients,
                   const Matrix& lasting) const;

  Shape shape;
  Priors priors;
  Places places;
  int rows = 0;
  std::vector<Pattern> patterns;
  std::vector<Group> groups;

  // With one period only the sum of tau2 and the prior variance matters, so tau2 is fixed
  // at this part of that variance.
  double fixed_tau2 = 0;
};

// The precision of a pattern's readings, with zeros for the other pollutants.
struct Precision {
  Precision(const Matrix& covariance, const Pattern& pattern);

  Matrix matrix;
  double log_det = 0;  // Minus infinity if the covariance is singular.
};

std::vector<Precision> pattern_precisions(const Model& model, const Matrix& covariance);

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_MODEL_H_
