// Rcpp includes a file of this name at the top of RcppExports.cpp, before it includes
// RcppEigen.h. That makes Eigen's headers system headers there, as math/eigen.h does for
// the rest of the package.
#ifndef LCAR_LCAR_TYPES_H_
#define LCAR_LCAR_TYPES_H_

#pragma GCC system_header

#include <RcppEigen.h>

#endif  // LCAR_LCAR_TYPES_H_
