// Eigen's dense modules. Include this before any other header of Eigen's.
#ifndef LCAR_MATH_EIGEN_H_
#define LCAR_MATH_EIGEN_H_

// Makes Eigen's headers system headers, whose warnings GCC and Clang do not report. They
// draw thousands about their own vector types. Keep the package's code out of this file.
#pragma GCC system_header

#define EIGEN_MATRIX_PLUGIN "math/eigen_resize.h"
#define EIGEN_ARRAY_PLUGIN "math/eigen_resize.h"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <Eigen/Jacobi>
#include <Eigen/LU>

#endif  // LCAR_MATH_EIGEN_H_
