// Eigen's dense modules. Marking this a system header keeps GCC from printing thousands
// of lines of warnings about Eigen 3.3's own vector types.
#ifndef LCAR_MATH_EIGEN_H_
#define LCAR_MATH_EIGEN_H_

#pragma GCC system_header

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <Eigen/LU>

#endif  // LCAR_MATH_EIGEN_H_
