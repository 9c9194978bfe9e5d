// A sparse matrix with a correction of low rank.
#ifndef LCAR_MATH_CORRECTED_CHOLESKY_H_
#define LCAR_MATH_CORRECTED_CHOLESKY_H_

#include "math/quadratic.h"
#include "math/sparse_cholesky.h"

namespace lcar {

// A = S + V M V', where S is sparse, and both it and A are positive definite. With
// G = V' S^-1 V, the t = V'x of x ~ N(0, A^-1) has precision G^-1 + M, and given t, x is
// a draw from S, moved along S^-1 V to match.
class CorrectedCholesky {
 public:
  // A^-1 = S^-1 - pinned pinned' + freed freed'. The first correction holds t at zero,
  // and is made in a draw y from S by subtracting pinned dual' y. The second frees t
  // again.
  struct Corrections {
    Matrix pinned;  // S^-1 V G^-1/2.
    Matrix dual;    // V G^-1/2.
    Matrix freed;
  };

  // `entries` are those of S, and `columns` is V.
  CorrectedCholesky(int size, const std::vector<Edge>& entries, const Matrix& columns);

  // S is as for SparseCholesky, and `strength` is M.
  void factorise(const Vector& diagonal, const Vector& values, const Matrix& strength);

  // The same, with the marginal of a few `dense` directions, in a Gaussian that also has
  // x. Each row of diag(scale) border holds one element of x's precision with each of
  // those, and last its gradient. This integrates x out of `dense`, and returns the log
  // of the constant factor that is left.
  double factorise(const Vector& diagonal, const Vector& values, const Matrix& strength,
                   const Panel& border, const Vector& scale, Quadratic& dense);

  const SparseCholesky& sparse() const { return sparse_; }
  double log_det() const { return log_det_; }
  Vector solve(const Vector& right) const { return finish(right, nullptr); }
  // From N(A^-1 right, A^-1).
  Vector draw(const Vector& right, Rng& rng) const { return finish(right, &rng); }
  Corrections corrections() const;
  // Solves the equations of x and then the last border's directions together. `dense` is
  // the factor of those directions' marginal precision.
  Vector solve_with_border(const Vector& right, const DenseCholesky& dense) const;

 private:
  Matrix explain(const Vector& diagonal, const Vector& values, const Matrix& strength,
                 const Panel& border, const Vector& scale);
  // A^-1 b is S^-1 (b + V c). This gives c from the `sums` V' S^-1 b.
  Matrix correction(const Matrix& sums) const;
  Vector finish(const Vector& right, Rng* rng) const;

  SparseCholesky sparse_;
  Panel columns_;
  Panel eliminated_;     // The border and then V, by SparseCholesky::eliminate().
  Matrix border_sums_;   // Those of the border.
  DenseCholesky gram_;   // Of G.
  Matrix inverse_;       // G^-1.
  DenseCholesky joint_;  // Of G^-1 + M.
  double log_det_ = 0;
};

// The gradient in x that such a `border` gives, once the dense directions have `values`.
Vector conditional_gradient(const Panel& border, const Vector& values);

}  // namespace lcar

#endif  // LCAR_MATH_CORRECTED_CHOLESKY_H_
