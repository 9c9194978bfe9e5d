#include "laplace/covariance.h"

#include "math/products.h"
#include "math/selected_inverse.h"

namespace lcar {
namespace {

// Each row's sum of squares, found by going down the columns.
Vector row_squares(const Matrix& matrix) {
  Vector sums = Vector::Zero(matrix.rows());
  for (Index k = 0; k < matrix.cols(); ++k) sums += matrix.col(k).cwiseAbs2();
  return sums;
}

}  // namespace

// With A the sparse part's block of P, and C the block between the two parts, the mean of
// the sparse part given the dense part d is -A^-1 C d.
Covariance::Covariance(const Latent& latent, const Gaussian& gaussian)
    : latent_(latent), sparse_(gaussian.sparse_block().sparse()) {
  const Index sparse = latent_.sparse_size();
  const Index dense = latent_.dense_design().cols();
  auto [pinned, dual, freed] = gaussian.sparse_block().corrections();
  const Matrix root = gaussian.dense_marginal().inverse_root();
  const Matrix pull =
      tall_product(Matrix(gaussian.border().values().leftCols(dense)), root);
  const Vector ones = Vector::Ones(sparse);
  factor_.setZero(latent_.size(), dense + freed.cols());
  auto given_dense = factor_.topLeftCorner(sparse, dense);
  given_dense = -sparse_.solve_columns(pull);
  add_product(pinned, cross_product(pinned, ones, pull), given_dense);
  add_product(freed, -cross_product(freed, ones, pull), given_dense);
  factor_.bottomLeftCorner(dense, dense) = root;
  factor_.topRightCorner(sparse, freed.cols()) = freed;
  constraint_.setZero(latent_.size(), pinned.cols());
  constraint_.topRows(sparse) = pinned;
  dual_.swap(dual);
}

Vector Covariance::solve_constrained(const Vector& right) const {
  const Index sparse = latent_.sparse_size();
  Vector result = Vector::Zero(right.size());
  add_columns(constraint_, -column_products(constraint_, right), result);
  result.head(sparse) += sparse_.solve(right.head(sparse));
  return result;
}

Covariance::Variances Covariance::variances() const {
  const SelectedInverse inverse(sparse_.factor());
  Variances result{row_squares(factor_) - row_squares(constraint_),
                   Vector::Zero(latent_.model().rows())};
  for (int j = 0; j < latent_.sparse_size(); ++j) result.element[j] += inverse(j, j);
  latent_.visit_products(
      [&](const int row, const int i, const int j, const double product) {
        result.row[row] += (i == j ? 1 : 2) * product * inverse(i, j);
      });
  for_runs(result.row.size(), kCachedRows, [&](const Range rows) {
    part(result.row, rows) += row_squares(latent_.to_rows(factor_, rows)) -
                              row_squares(latent_.to_rows(constraint_, rows));
  });
  return result;
}

Matrix Covariance::draw(const int draws, Rng& rng) const {
  const Index sparse = latent_.sparse_size();
  Matrix result = Matrix::Zero(latent_.size(), draws);
  auto free = result.topRows(sparse);
  free = sparse_.correlate(rng.normals(sparse, draws));
  add_product(constraint_, -cross_product(free, Vector::Ones(sparse), dual_).transpose(),
              result);
  add_product(factor_, rng.normals(factor_.cols(), draws), result);
  return result;
}

}  // namespace lcar
