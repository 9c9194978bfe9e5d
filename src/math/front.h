// The dense work of a sparse factorisation: one supernode's columns, and the rows below.
#ifndef LCAR_MATH_FRONT_H_
#define LCAR_MATH_FRONT_H_

#include "math/types.h"

namespace lcar {

// A symmetric matrix, stored by column. Zeros pad it to whole vectors.
class Front {
 public:
  // Makes it a matrix of zeros. The memory is kept for the next.
  void reset(int size);
  double* column(const int j) { return values_.data() + j * stride_; }

  // Gaussian elimination of the first few columns, in the lower triangle. They become
  // those of L D, and the rest becomes the Schur complement.
  void eliminate(int pivots);
  // The whole matrix holds the inverse beyond row and column `j`. This adds those two,
  // from the factor's pivot and its column below that (Takahashi's recursion).
  void extend_inverse(int j, double pivot, const double* below);

 private:
  int size_ = 0;
  Index stride_ = 0;
  std::vector<double> values_;
  std::vector<double> scratch_;
};

}  // namespace lcar

#endif  // LCAR_MATH_FRONT_H_
