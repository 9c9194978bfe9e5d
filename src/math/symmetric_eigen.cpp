#include "math/symmetric_eigen.h"

#include <Eigen/Eigenvalues>
#include <cmath>

namespace lcar {

SymmetricEigen::SymmetricEigen(const Matrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(matrix);
  values = solver.eigenvalues();
  vectors = solver.eigenvectors();
}

// Golub & Welsch (1969).
NormalQuadrature::NormalQuadrature(const int size) {
  Matrix jacobi = Matrix::Zero(size, size);
  for (int k = 1; k < size; ++k) jacobi(k, k - 1) = jacobi(k - 1, k) = std::sqrt(k);
  const SymmetricEigen eigen(jacobi);
  nodes = eigen.values;
  weights = eigen.vectors.row(0).cwiseAbs2();
}

}  // namespace lcar
