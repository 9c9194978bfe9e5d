// The eigendecomposition of a small symmetric matrix, by Eigen.
#ifndef LCAR_MATH_SYMMETRIC_EIGEN_H_
#define LCAR_MATH_SYMMETRIC_EIGEN_H_

#include "math/types.h"

namespace lcar {

struct SymmetricEigen {
  explicit SymmetricEigen(const Matrix& matrix);

  Vector values;  // Increasing.
  Matrix vectors;
};

// Gauss-Hermite quadrature: E f(Z) is about the sum of weights * f(nodes), for Z ~ N(0,
// 1).
struct NormalQuadrature {
  explicit NormalQuadrature(int size);

  Vector nodes;
  Vector weights;
};

}  // namespace lcar

#endif  // LCAR_MATH_SYMMETRIC_EIGEN_H_
