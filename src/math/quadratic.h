// A Gaussian in a few dimensions, given by its log density.
#ifndef LCAR_MATH_QUADRATIC_H_
#define LCAR_MATH_QUADRATIC_H_

#include "math/dense_cholesky.h"
#include "math/random.h"

namespace lcar {

// The log density gradient' x - x' precision x / 2.
struct Quadratic {
  Vector draw(Rng& rng) const {
    if (gradient.size() == 0) return gradient;
    const DenseCholesky cholesky(precision);
    return cholesky.colour(cholesky.whiten(gradient) + rng.normals(gradient.size()));
  }

  // The log of the density's integral, without its powers of 2 pi.
  double log_integral() const {
    const DenseCholesky cholesky(precision);
    return (cholesky.whiten(gradient).squaredNorm() - cholesky.log_det()) / 2;
  }

  // Integrates out other directions, whose precision is A. With B their precision with x,
  // and g their gradient, `explained` is (B, g)' A^-1 (B, g). Returns the log of the
  // constant factor that this leaves, but for the determinant of A.
  double integrate_out(const Matrix& explained) {
    const Index size = gradient.size();
    precision -= explained.topLeftCorner(size, size);
    gradient -= explained.col(size).head(size);
    return explained(size, size) / 2;
  }

  Vector gradient;
  Matrix precision;
};

}  // namespace lcar

#endif  // LCAR_MATH_QUADRATIC_H_
