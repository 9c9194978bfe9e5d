// The entries of a sparse matrix's inverse that lie in its Cholesky pattern.
#ifndef LCAR_MATH_SELECTED_INVERSE_H_
#define LCAR_MATH_SELECTED_INVERSE_H_

#include "math/sparse_cholesky.h"

namespace lcar {

// Takahashi's recursion, at a small multiple of the cost of the factorisation.
class SelectedInverse {
 public:
  explicit SelectedInverse(Factor factor);

  // Entry (i, j), which must be on the diagonal or in the matrix's pattern.
  double operator()(int i, int j) const;

 private:
  Factor inverse_;  // The factor's pattern, holding the inverse's values.
};

}  // namespace lcar

#endif  // LCAR_MATH_SELECTED_INVERSE_H_
