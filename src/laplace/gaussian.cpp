#include "laplace/gaussian.h"

#include "math/selected_inverse.h"

namespace lcar {

// The block of P at the dense part of x. `weighted` is diag(weight) times its design.
Matrix Gaussian::dense_precision(const Setting& setting, const Matrix& weighted) const {
  const Model& model = latent_.model();
  Matrix precision = latent_.dense_design().transpose() * weighted;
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

// With C the block of P between the two parts, Y = S^-1 C and H = U'Y, the mean of the
// sparse part given the dense part d and t is -Y d + V G^-1 (H d + t).
void Gaussian::factorise(const Setting& setting, const Vector& weight) {
  block_.factorise(setting, weight);
  const Matrix& u = block_.low_rank();
  const Matrix weighted = weight.asDiagonal() * latent_.dense_design();
  const Index sparse = latent_.sparse_size();
  const Index dense = weighted.cols();
  const Index rank = u.cols();

  Matrix border = Matrix::Zero(sparse, dense + rank);
  for (const auto& [index, factor] : latent_.elements()) {
    for (Index k = 0; k < dense; ++k) {
      for (int i = 0; i < count(index); ++i)
        border(index[i], k) += factor[i] * weighted(i, k);
    }
  }
  border.rightCols(rank) = u;
  const Matrix solved = block_.cholesky().solve_columns(border);
  Matrix gram = border.transpose() * solved;
  const Matrix g_root = DenseCholesky(gram.bottomRightCorner(rank, rank)).inverse_root();
  gram.bottomRightCorner(rank, rank).setIdentity();
  const Matrix pull = g_root.transpose() * gram.bottomRows(rank);  // G^-1/2 (H, I).

  Matrix joint = pull.transpose() * pull;
  joint.topLeftCorner(dense, dense) +=
      dense_precision(setting, weighted) - gram.topLeftCorner(dense, dense);
  joint.bottomRightCorner(rank, rank) += block_.strength();
  const Matrix t_root = DenseCholesky(joint).inverse_root();

  dual_ = u * g_root;
  constraint_.setZero(latent_.size(), rank);
  constraint_.topRows(sparse) = solved.rightCols(rank) * g_root;
  Matrix mean = constraint_.topRows(sparse) * pull;
  mean.leftCols(dense) -= solved.leftCols(dense);
  factor_.resize(latent_.size(), dense + rank);
  factor_.topRows(sparse) = mean * t_root;
  factor_.bottomRows(dense) = t_root.topRows(dense);
  log_det_ = block_.cholesky().log_det() - 2 * g_root.diagonal().array().log().sum() -
             2 * t_root.diagonal().array().log().sum();
}

Vector Gaussian::solve_constrained(const Vector& right) const {
  const Index sparse = latent_.sparse_size();
  Vector result = -(constraint_ * (constraint_.transpose() * right));
  result.head(sparse) += block_.cholesky().solve(right.head(sparse));
  return result;
}

Vector Gaussian::solve(const Vector& right) const {
  return solve_constrained(right) + factor_ * (factor_.transpose() * right);
}

Gaussian::Variances Gaussian::variances() const {
  const SelectedInverse inverse(block_.cholesky().factor());
  Variances result{factor_.rowwise().squaredNorm() - constraint_.rowwise().squaredNorm(),
                   Vector::Zero(latent_.model().rows())};
  for (int j = 0; j < latent_.sparse_size(); ++j) result.element[j] += inverse(j, j);
  latent_.visit_products(
      [&](const int row, const int i, const int j, const double product) {
        result.row[row] += (i == j ? 1 : 2) * product * inverse(i, j);
      });
  for (Index k = 0; k < factor_.cols(); ++k) {
    result.row += latent_.to_rows(factor_.col(k)).cwiseAbs2();
  }
  for (Index k = 0; k < constraint_.cols(); ++k) {
    result.row -= latent_.to_rows(constraint_.col(k)).cwiseAbs2();
  }
  return result;
}

Matrix Gaussian::draw_constrained(const int draws, Rng& rng) const {
  const Index sparse = latent_.sparse_size();
  const Matrix free = block_.cholesky().correlate(rng.normals(sparse, draws));
  Matrix result = -(constraint_ * (dual_.transpose() * free));
  result.topRows(sparse) += free;
  return result;
}

}  // namespace lcar
