// Many Gaussian series with tridiagonal precisions, each held to a sum of zero.
#ifndef LCAR_MATH_CENTRED_SERIES_H_
#define LCAR_MATH_CENTRED_SERIES_H_

#include "math/dense_cholesky.h"

namespace lcar {

// Gives each row a length of 1.
void normalise_rows(Matrix& directions);
// Makes each of the `rows` orthogonal to its own row of such `directions`.
void remove_direction(const Eigen::Ref<const Matrix>& directions, Matrix& rows);

// Every matrix here has a row for each series, and a column for each period. A series'
// precision is A = L L'. A step of it is L'^-1 times its whitened form, and sums to zero
// if that form is orthogonal to L^-1 1.
class CentredSeries {
 public:
  // `link` is between each period and the next. Its last column is not read.
  CentredSeries(Matrix diagonal, Matrix link);

  // These take the series from `first` on. L^-1 gradient is the whitened mean of a step,
  // and standard normals are its whitened noise, once each has been constrained.
  Matrix whiten(Matrix gradient, Index first) const;
  Matrix constrain(Matrix white, Index first) const;
  Matrix colour(Matrix white, Index first) const;

 private:
  Matrix inverse_;  // Of L's diagonal.
  Matrix below_;    // L's other elements.
  Matrix level_;    // L^-1 1, at unit length.
};

}  // namespace lcar

#endif  // LCAR_MATH_CENTRED_SERIES_H_
