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

// With A the sparse part's block of P, and C the block between the two parts, the mean of
// the sparse part given the dense part d is -A^-1 C d.
void Gaussian::factorise(const Setting& setting, const Vector& weight) {
  block_.factorise(setting, weight);
  const CorrectedCholesky& cholesky = block_.cholesky();
  const Matrix weighted = weight.asDiagonal() * latent_.dense_design();
  const Index sparse = latent_.sparse_size();
  const Index dense = weighted.cols();

  Panel border(sparse, dense + 1);
  for (const auto& [index, factor] : latent_.elements()) {
    for (int i = 0; i < count(index); ++i) {
      for (Index k = 0; k < dense; ++k)
        border.row(index[i])[k] += factor[i] * weighted(i, k);
    }
  }
  Quadratic marginal{Vector::Zero(dense), dense_precision(setting, weighted)};
  Panel scratch(sparse, dense + 1);
  cholesky.integrate_out(border, Vector::Ones(sparse), marginal, scratch);
  const DenseCholesky dense_cholesky(marginal.precision);
  log_det_ = cholesky.log_det() + dense_cholesky.log_det();

  auto [pinned, dual, freed] = cholesky.corrections();
  const Matrix root = dense_cholesky.inverse_root();
  const Matrix pull = border.values().leftCols(dense) * root;
  factor_.setZero(latent_.size(), dense + freed.cols());
  factor_.topLeftCorner(sparse, dense) = pinned * (pinned.transpose() * pull) -
                                         freed * (freed.transpose() * pull) -
                                         cholesky.sparse().solve_columns(pull);
  factor_.bottomLeftCorner(dense, dense) = root;
  factor_.topRightCorner(sparse, freed.cols()) = freed;
  constraint_.setZero(latent_.size(), pinned.cols());
  constraint_.topRows(sparse) = pinned;
  dual_.swap(dual);
}

Vector Gaussian::solve_constrained(const Vector& right) const {
  const Index sparse = latent_.sparse_size();
  Vector result = -(constraint_ * (constraint_.transpose() * right));
  result.head(sparse) += block_.cholesky().sparse().solve(right.head(sparse));
  return result;
}

Vector Gaussian::solve(const Vector& right) const {
  return solve_constrained(right) + factor_ * (factor_.transpose() * right);
}

Gaussian::Variances Gaussian::variances() const {
  const SelectedInverse inverse(block_.cholesky().sparse().factor());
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
  const Matrix free = block_.cholesky().sparse().correlate(rng.normals(sparse, draws));
  Matrix result = -(constraint_ * (dual_.transpose() * free));
  result.topRows(sparse) += free;
  return result;
}

}  // namespace lcar
