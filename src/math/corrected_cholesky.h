// A sparse matrix with a correction of low rank.
#ifndef LCAR_MATH_CORRECTED_CHOLESKY_H_
#define LCAR_MATH_CORRECTED_CHOLESKY_H_

#include "math/random.h"
#include "math/sparse_cholesky.h"

namespace lcar {

// A = S + V M V', where S is sparse, and both it and A are positive definite. With
// G = V' S^-1 V, the t = V'x of x ~ N(0, A^-1) has precision G^-1 + M, and given t, x is
// a draw from S, moved along S^-1 V to match.
class CorrectedCholesky {
 public:
  // `entries` are those of S, and `columns` is V.
  CorrectedCholesky(int size, const std::vector<Edge>& entries, const Matrix& columns);

  // S is as for SparseCholesky, and `strength` is M.
  void factorise(const Vector& diagonal, const Vector& values, const Matrix& strength);

  const SparseCholesky& sparse() const { return sparse_; }
  double log_det() const { return log_det_; }
  Vector solve(const Vector& right) const { return finish(right, nullptr); }
  // From N(A^-1 right, A^-1).
  Vector draw(const Vector& right, Rng& rng) const { return finish(right, &rng); }
  // B' A^-1 B, for B = diag(scale) right. `scratch` has the size of `right`.
  Matrix inverse_form(const Panel& right, const Vector& scale, Panel& scratch) const;

 private:
  Vector finish(const Vector& right, Rng* rng) const;

  SparseCholesky sparse_;
  Panel columns_;
  Panel eliminated_;     // V, by SparseCholesky::eliminate().
  Matrix inverse_;       // G^-1.
  DenseCholesky joint_;  // Of G^-1 + M.
  double log_det_ = 0;
};

}  // namespace lcar

#endif  // LCAR_MATH_CORRECTED_CHOLESKY_H_
