#include "laplace/gaussian.h"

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

// The block of P at the dense part of x.
Matrix Gaussian::dense_precision(const Setting& setting, const Vector& weight) const {
  const Model& model = latent_.model();
  Matrix precision =
      cross_product(latent_.dense_design(), weight, latent_.dense_design());
  precision.topLeftCorner(model.x.cols(), model.x.cols()) += model.prior.precision;
  for (int t = 0; t < count(model.terms); ++t) {
    if (!model.terms[t].has_basis()) continue;
    const Range at = latent_.place(t).smooth;
    const int first = at.begin - latent_.sparse_size();
    for (int j = 0; j < at.size(); ++j) {
      precision.col(first + j).segment(first, at.size()) +=
          model.terms[t].structure().multiply(setting.precision[t],
                                              Vector::Unit(at.size(), j)) /
          setting.hyper[t].smooth.value;
    }
  }
  return precision;
}

// With A the sparse part's block of P, and C the block between the two parts, the mean of
// the sparse part given the dense part d is -A^-1 C d.
void Gaussian::factorise(const Setting& setting, const Vector& weight) {
  const CorrectedCholesky& cholesky = block_.cholesky();
  const Matrix& design = latent_.dense_design();
  const Index sparse = latent_.sparse_size();
  const Index dense = design.cols();

  Panel border(sparse, dense + 1);
  for (const auto& [index, factor] : latent_.elements()) {
    for (int i = 0; i < count(index); ++i) {
      double* const sums = border.row(index[i]);
      const double scale = factor[i] * weight[i];
      for (Index k = 0; k < dense; ++k) sums[k] += scale * design(i, k);
    }
  }
  Quadratic marginal{Vector::Zero(dense), dense_precision(setting, weight)};
  block_.factorise(setting, weight, border, marginal);
  const DenseCholesky dense_cholesky(marginal.precision);
  log_det_ = cholesky.log_det() + dense_cholesky.log_det();

  auto [pinned, dual, freed] = cholesky.corrections();
  const Matrix root = dense_cholesky.inverse_root();
  const Matrix pull = tall_product(Matrix(border.values().leftCols(dense)), root);
  const Vector ones = Vector::Ones(sparse);
  factor_.setZero(latent_.size(), dense + freed.cols());
  auto given_dense = factor_.topLeftCorner(sparse, dense);
  given_dense = -cholesky.sparse().solve_columns(pull);
  add_product(pinned, cross_product(pinned, ones, pull), given_dense);
  add_product(freed, -cross_product(freed, ones, pull), given_dense);
  factor_.bottomLeftCorner(dense, dense) = root;
  factor_.topRightCorner(sparse, freed.cols()) = freed;
  constraint_.setZero(latent_.size(), pinned.cols());
  constraint_.topRows(sparse) = pinned;
  dual_.swap(dual);
}

Vector Gaussian::solve_constrained(const Vector& right) const {
  const Index sparse = latent_.sparse_size();
  Vector result = Vector::Zero(right.size());
  add_columns(constraint_, -column_products(constraint_, right), result);
  result.head(sparse) += block_.cholesky().sparse().solve(right.head(sparse));
  return result;
}

Vector Gaussian::solve(const Vector& right) const {
  Vector result = solve_constrained(right);
  add_columns(factor_, column_products(factor_, right), result);
  return result;
}

Gaussian::Variances Gaussian::variances() const {
  const SelectedInverse inverse(block_.cholesky().sparse().factor());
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

Matrix Gaussian::draw(const int draws, Rng& rng) const {
  const Index sparse = latent_.sparse_size();
  Matrix result = Matrix::Zero(latent_.size(), draws);
  auto free = result.topRows(sparse);
  free = block_.cholesky().sparse().correlate(rng.normals(sparse, draws));
  add_product(constraint_, -cross_product(free, Vector::Ones(sparse), dual_).transpose(),
              result);
  add_product(factor_, rng.normals(factor_.cols(), draws), result);
  return result;
}

}  // namespace lcar
