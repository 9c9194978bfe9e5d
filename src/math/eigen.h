// Eigen's dense modules.
#ifndef LCAR_MATH_EIGEN_H_
#define LCAR_MATH_EIGEN_H_

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <Eigen/LU>

#endif  // LCAR_MATH_EIGEN_H_
