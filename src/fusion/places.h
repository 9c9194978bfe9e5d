// The prior of the sites' lasting effects.
#ifndef LCAR_FUSION_PLACES_H_
#define LCAR_FUSION_PLACES_H_

#include "fusion/parameters.h"
#include "math/random.h"
#include "math/symmetric_eigen.h"

namespace lcar::fusion {

// The surface's correlations between two sets of points, each a row of two coordinates.
// They are Matern with a smoothness of one half: exp(-distance / range).
Matrix correlations(const Matrix& from, const Matrix& to, double range);

// The sites' positions, and their correlations under each of a few ranges.
struct Places {
  Places(Matrix sites, Vector choices);

  const SymmetricEigen& at(double range) const;
  // The correlations of some other points with the eigenvectors at a range.
  Matrix links(const Matrix& others, const double range) const {
    return correlations(others, points, range) * at(range).vectors;
  }

  Matrix points;
  Vector ranges;
  std::vector<SymmetricEigen> spectra;
};

// The effects are z A', where the columns of z are independent. Column j is a surface of
// variance ratio[j], plus own parts of variance 1. Its coordinates along the sites'
// eigenvectors are then independent too.
class LastingPrior {
 public:
  struct Law {
    Vector mean;
    Vector variance;
  };

  // Reads all but the effects. Throws NotPositiveDefinite if the own parts' covariance
  // is.
  LastingPrior(const Places& places, const Lasting& lasting);

  // `rotated` is the eigenvectors' transpose times the effects.
  double log_density(const Matrix& rotated) const;

  // The precision of the effects, by column; its product with them; and one site's block.
  Matrix precision() const;
  Matrix pull(const Matrix& effects) const;
  Matrix site_precision(int site) const;

  // The law of one pollutant's effect at new points, which have these Places::links().
  Law krige(const Matrix& links, const Matrix& effects, int pollutant) const;
  // The surfaces in z at the sites, given the effects.
  Matrix draw_surfaces(const Matrix& effects, Rng& rng) const;
  const Vector& ratio() const { return ratio_; }
  const Matrix& mix() const { return mix_; }  // A.

 private:
  // The coordinates of z, over their variances.
  Matrix weighed(const Matrix& effects) const;

  const SymmetricEigen& spectrum_;
  Matrix mix_;
  Matrix unmix_;        // The inverse of A'.
  double log_det_ = 0;  // Of the own parts' covariance.
  Vector ratio_;
  Matrix variances_;  // Of the coordinates: eigenvector x column.
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_PLACES_H_
