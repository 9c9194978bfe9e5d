// A field that is seen through independent noise of unknown variance.
#ifndef LCAR_MCMC_VARIANCES_NOISY_FIELD_H_
#define LCAR_MCMC_VARIANCES_NOISY_FIELD_H_

#include "math/slice.h"
#include "model/model.h"

namespace lcar {

// The noise is the term's nugget, or if it has none the family's dispersion. Either way
// its variance is held in Hyper::nugget. The sum's amplitudes in the Spectrum are
// independent, so the field integrates out in one pass over them.
class NoisyField {
 public:
  NoisyField(const Model& model, const Term& term);

  void tune(const Hyper& typical) { centre_ = typical.nugget.log - typical.smooth.log; }
  // A typical variance of the sum at one node.
  double variance(const Hyper& hyper) const;

  // Moves `hyper` given the sum, reversibly, and returns a new draw of the field.
  Vector redraw(const Vector& sum, Hyper& hyper, Rng& rng);

 private:
  // The log-determinant and quadratic form of the sum's precision, times the field's
  // variance.
  struct Fit {
    double log_det = 0;
    double quadratic = 0;
  };

  Fit fit(double ratio, const Shape& shape);
  double log_density(const Hyper& hyper, const Fit& fit) const;
  double settle(double log_ratio, double per_unit, Hyper& hyper);
  void move_ratio(Hyper& hyper, Rng& rng);
  void move_shape(Hyper& hyper, Rng& rng);
  void move_scale(Hyper& hyper, Rng& rng);

  const Model& model_;
  const Term& term_;
  const Spectrum& spectrum_;
  double centre_ = 0;  // The typical log ratio of the noise's variance to the field's.
  Overrelaxed slice_;

  Vector amplitudes_;
  Fit fit_;            // At the last values that were tried.
  Vector precisions_;  // By pattern, padded with ones.
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_NOISY_FIELD_H_
