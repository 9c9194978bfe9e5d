// The Cholesky factorisation of a dense matrix, and the one way in which any fails.
#ifndef LCAR_MATH_DENSE_CHOLESKY_H_
#define LCAR_MATH_DENSE_CHOLESKY_H_

#include <stdexcept>

#include "math/types.h"

namespace lcar {

// Thrown by every factorisation whose matrix is not positive definite, after rounding.
struct NotPositiveDefinite : std::runtime_error {
  NotPositiveDefinite() : runtime_error("A precision matrix is not positive definite.") {}
};

// A = L L', with L lower triangular.
class DenseCholesky {
 public:
  DenseCholesky() = default;
  explicit DenseCholesky(const Matrix& matrix);

  Matrix lower() const;
  double log_det() const;

  Vector solve(const Vector& right) const;          // A^-1 right.
  Matrix solve_columns(const Matrix& right) const;  // A^-1 right.
  Matrix solve_rows(const Matrix& left) const;      // left A^-1.
  Vector inverse_forms(const Matrix& rows) const;   // x' A^-1 x, for each row x.

  // L^-1 right.
  Vector whiten(const Vector& right) const;
  Matrix whiten_columns(Matrix right) const;
  // L'^-1 white, which turns independent standard normals into a draw from N(0, A^-1).
  Vector colour(const Vector& white) const;
  // L'^-1, whose product with its own transpose is A^-1.
  Matrix inverse_root() const;

 private:
  Matrix factor_;  // L is its lower triangle.
};

}  // namespace lcar

#endif  // LCAR_MATH_DENSE_CHOLESKY_H_
