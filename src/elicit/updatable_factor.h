// A sparse Cholesky factor that follows changes to one edge of its matrix.
#ifndef LCAR_ELICIT_UPDATABLE_FACTOR_H_
#define LCAR_ELICIT_UPDATABLE_FACTOR_H_

#include "math/sparse_cholesky.h"

namespace lcar {

// Two columns, stored side by side.
using ColumnPair = Eigen::Matrix<double, 2, Eigen::Dynamic>;

// Works in the factor's own numbering: use position() to find a row of the matrix.
class UpdatableFactor {
 public:
  UpdatableFactor() = default;
  explicit UpdatableFactor(Factor factor);

  int position(const int node) const { return factor_.position[node]; }

  // Writes the inverse's columns at the two ends of `edge` to the rows of `out`.
  void invert_at(Edge edge, ColumnPair& out) const;

  // Adds 1 to the matrix's diagonal at `node`.
  void add_diagonal(int node);

  // Subtracts (e_from - e_to)(e_from - e_to)'. The edge must be in the pattern.
  void subtract_edge(Edge edge);

 private:
  int parent(int column) const;
  void add_outer(int first, double sign);

  Factor factor_;
  Vector work_;  // Zero between calls.
};

}  // namespace lcar

#endif  // LCAR_ELICIT_UPDATABLE_FACTOR_H_
