// Many Gaussian series, whose precisions are multiples of one band plus a diagonal.
#ifndef LCAR_MATH_BANDED_SERIES_H_
#define LCAR_MATH_BANDED_SERIES_H_

#include "math/types.h"

namespace lcar {

// Every matrix here has a row for each series, and a column for each period. A series'
// precision is L D L', with L unit lower triangular.
class BandedSeries {
 public:
  // Column t of `band` is centred on the diagonal. A series' precision is its `multiple`
  // of that, plus diag(`shift`). `linear` is that times its mean.
  BandedSeries(const Eigen::ArrayXd& multiple, const Matrix& band, const Vector& shift,
               const Matrix& linear);

  // The log of the integral of exp(linear' x - x' precision x / 2), up to a constant.
  double log_integral() const;
  // From the series to independent standard normals, and back.
  Matrix whiten(const Matrix& series) const;
  Matrix colour(const Matrix& white) const;

 private:
  std::vector<Eigen::ArrayXXd> below_;  // Element k holds L(t, t - k - 1).
  Eigen::ArrayXXd inverse_pivots_;
  Eigen::ArrayXXd solved_;  // L^-1 linear.
};

}  // namespace lcar

#endif  // LCAR_MATH_BANDED_SERIES_H_
