#include "math/corrected_cholesky.h"

#include <stdexcept>
#include <utility>

namespace lcar {

CorrectedCholesky::CorrectedCholesky(const int size, const std::vector<Edge>& entries,
                                     Matrix columns)
    : sparse_(size, entries), columns_(std::move(columns)) {}

bool CorrectedCholesky::factorise(const Vector& diagonal, const Vector& values,
                                  const Matrix& strength) {
  try {
    sparse_.factorise(diagonal, values);
  } catch (const std::runtime_error&) {
    return false;
  }
  log_det_ = sparse_.log_det();
  const Index rank = columns_.cols();
  if (rank == 0) return true;
  const Matrix solved = sparse_.solve_columns(columns_);
  const Eigen::LLT<Matrix> gram(columns_.transpose() * solved);
  inverse_ = gram.solve(Matrix::Identity(rank, rank));
  joint_.compute(inverse_ + strength);
  if (gram.info() != Eigen::Success || joint_.info() != Eigen::Success) return false;
  lift_ = solved * inverse_;
  log_det_ += 2 * (half_log_det(gram) + half_log_det(joint_));
  return true;
}

Matrix CorrectedCholesky::solve(const Matrix& right) const {
  Matrix result =
      right.cols() == 1 ? Matrix(sparse_.solve(right)) : sparse_.solve_columns(right);
  if (columns_.cols() == 0) return result;
  const Matrix sums = columns_.transpose() * result;
  result.noalias() += lift_ * (joint_.solve(inverse_ * sums) - sums);
  return result;
}

Vector CorrectedCholesky::draw(Rng& rng) const {
  Vector result = sparse_.correlate(rng.normals(columns_.rows(), 1));
  if (columns_.cols() == 0) return result;
  const Vector drawn = joint_.matrixU().solve(rng.normals(columns_.cols()));
  result += lift_ * (drawn - columns_.transpose() * result);
  return result;
}

}  // namespace lcar
