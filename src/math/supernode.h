// Triangular solves with the columns of a sparse factor that have the same rows.
#ifndef LCAR_MATH_SUPERNODE_H_
#define LCAR_MATH_SUPERNODE_H_

#include "math/types.h"

namespace lcar {

// The first `width` columns of a unit lower triangle of this `size`. `values` has each in
// turn, without its diagonal.
struct Supernode {
  // Overwrite the `size` elements of x with L^-1 x, and with L'^-1 x. The other columns
  // of L are the identity's.
  void forward(double* x) const;
  void backward(double* x) const;

  // Its element i is row i + 1 of that column.
  const double* column(const Index c) const {
    return values + c * (size - 1) - c * (c + 1) / 2;
  }

  const double* values;
  int width;
  int size;
};

}  // namespace lcar

#endif  // LCAR_MATH_SUPERNODE_H_
