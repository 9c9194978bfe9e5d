#include "math/dense_cholesky.h"

namespace lcar {

DenseCholesky::DenseCholesky(const Matrix& matrix) : factor_(matrix) {
  if (factor_.size() == 0) return;
  const Eigen::LLT<Eigen::Ref<Matrix>> in_place(factor_);
  if (in_place.info() != Eigen::Success || !factor_.diagonal().allFinite()) {
    throw NotPositiveDefinite();
  }
}

Matrix DenseCholesky::lower() const { return factor_.triangularView<Eigen::Lower>(); }

double DenseCholesky::log_det() const {
  return 2 * factor_.diagonal().array().log().sum();
}

Vector DenseCholesky::solve(const Vector& right) const { return colour(whiten(right)); }

Matrix DenseCholesky::solve_columns(const Matrix& right) const {
  Matrix result = whiten_columns(right);
  if (result.size() == 0) return result;
  factor_.transpose().triangularView<Eigen::Upper>().solveInPlace(result);
  return result;
}

Matrix DenseCholesky::solve_rows(const Matrix& left) const {
  Matrix result = left;
  if (result.size() == 0) return result;
  factor_.triangularView<Eigen::Lower>().solveInPlace(result.transpose());
  factor_.transpose().triangularView<Eigen::Upper>().solveInPlace(result.transpose());
  return result;
}

Vector DenseCholesky::inverse_forms(const Matrix& rows) const {
  if (rows.size() == 0) return Vector::Zero(rows.rows());
  const auto lower = factor_.triangularView<Eigen::Lower>();
  return lower.solve(rows.transpose()).colwise().squaredNorm();
}

Vector DenseCholesky::whiten(const Vector& right) const {
  if (right.size() == 0) return right;
  return factor_.triangularView<Eigen::Lower>().solve(right);
}

Matrix DenseCholesky::whiten_columns(Matrix right) const {
  if (right.size() > 0) factor_.triangularView<Eigen::Lower>().solveInPlace(right);
  return right;
}

Vector DenseCholesky::colour(const Vector& white) const {
  if (white.size() == 0) return white;
  return factor_.transpose().triangularView<Eigen::Upper>().solve(white);
}

Matrix DenseCholesky::inverse_root() const {
  Matrix root = Matrix::Identity(factor_.rows(), factor_.cols());
  if (root.size() == 0) return root;
  factor_.transpose().triangularView<Eigen::Upper>().solveInPlace(root);
  return root;
}

}  // namespace lcar
