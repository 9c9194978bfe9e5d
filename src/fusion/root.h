// The inverse of a small positive-definite matrix, and its triangular root.
#ifndef LCAR_FUSION_ROOT_H_
#define LCAR_FUSION_ROOT_H_

#include "math/types.h"

namespace lcar::fusion {

// For M = L L', holds U = inverse(L'), so that inverse(M) = U U'.
class InverseRoot {
 public:
  // Returns the log-determinant of the inverse; minus infinity if there is no inverse.
  double compute(const Matrix& matrix);

  const Matrix& upper() const { return upper_; }
  const Matrix& inverse() const { return inverse_; }

 private:
  Matrix upper_;
  Matrix inverse_;
  Vector work_;
};

}  // namespace lcar::fusion

#endif  // LCAR_FUSION_ROOT_H_
