// Many Gaussian series that are seen only with an independent shock added in each period.
#ifndef LCAR_MATH_SHOCKED_SERIES_H_
#define LCAR_MATH_SHOCKED_SERIES_H_

#include "math/centred_series.h"

namespace lcar {

// The posterior of the series and their shocks together, each of which sums to zero. It
// is the series' with the shocks integrated out, times the shocks' given the series.
//
// The methods are those of CentredSeries. Their matrices have the series' periods as
// columns, and then the shocks'. A variance of 0 means no shocks, and no such columns.
class ShockedSeries {
 public:
  // `seen` is the data's precision for each sum. `diagonal` and `link` are the series'
  // prior precision.
  ShockedSeries(const Matrix& seen, const Matrix& diagonal, Matrix link, double variance);

  Matrix whiten(Matrix gradient, Index first) const;
  Matrix constrain(Matrix white, Index first) const;
  Matrix colour(Matrix white, Index first) const;

 private:
  Index periods_;
  Matrix yield_;  // The share of a step in the series by which its shock gives way.
  CentredSeries series_;
  // These two are empty without shocks.
  Matrix spread_;  // A shock's SD given the series.
  Matrix level_;   // The unit direction that would change the shocks' sum alone.
};

}  // namespace lcar

#endif  // LCAR_MATH_SHOCKED_SERIES_H_
