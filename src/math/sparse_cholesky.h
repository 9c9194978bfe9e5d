// Sparse Cholesky factorisation, by the multifrontal method (Liu 1992).
#ifndef LCAR_MATH_SPARSE_CHOLESKY_H_
#define LCAR_MATH_SPARSE_CHOLESKY_H_

#include <memory>

#include "math/dense_cholesky.h"
#include "math/panel.h"

namespace lcar {

// A position in a symmetric matrix, or an edge of a graph.
struct Edge {
  int from = 0;
  int to = 0;
};

// P A P' = L D L', with L unit lower triangular and stored by column.
struct Factor {
  Indices position;  // Where each row of A stands after the permutation.
  Indices start;     // Column j holds entries start[j] to start[j + 1] - 1.
  Indices row;       // Increasing within a column, without the diagonal.
  Vector value;
  Vector pivot;  // D.
};

// Factorises symmetric matrices that share one pattern, which is analysed once.
class SparseCholesky {
 public:
  // An entry stands for both its places. It may be repeated, or lie on the diagonal.
  SparseCholesky(int size, const std::vector<Edge>& entries);
  ~SparseCholesky();
  SparseCholesky(const SparseCholesky&) = delete;
  SparseCholesky& operator=(const SparseCholesky&) = delete;

  // The matrix is diag(diagonal) plus `values` at the entries. Throws
  // NotPositiveDefinite unless it is.
  void factorise(const Vector& diagonal, const Vector& values);

  double log_det() const;
  Vector solve(const Vector& right) const;
  Matrix solve_columns(const Matrix& right) const;

  // Turns columns of independent standard normals into draws from N(0, A^-1).
  Matrix correlate(const Matrix& noise) const;

  // With P A P' = L D L', A^-1 is colour() after whiten(). These are D^-1/2 L^-1 P right,
  // and its transpose.
  Vector whiten(const Vector& right) const;
  Vector colour(const Vector& white) const;
  // The same without D: L^-1 P right, and its transpose.
  Vector eliminate(const Vector& right) const;
  Vector substitute(Vector eliminated) const;
  // Sets `out` to L^-1 P (diag(scale) first, second).
  void eliminate(const Panel& first, const Vector& scale, const Panel& second,
                 Panel& out) const;
  const Vector& inverse_pivots() const;  // Of D.

  Factor factor() const;
  Index entries() const;  // Of L.

 private:
  struct Solver;
  std::unique_ptr<Solver> solver_;
};

struct FactorCost {
  double entries = 0;
  double operations = 0;
};

// What a SparseCholesky would take, found without its memory. The count stops soon after
// `most_entries`.
FactorCost factor_cost(int size, const std::vector<Edge>& entries, double most_entries);

}  // namespace lcar

#endif  // LCAR_MATH_SPARSE_CHOLESKY_H_
