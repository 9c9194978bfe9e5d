#include "math/corrected_cholesky.h"

namespace lcar {

CorrectedCholesky::CorrectedCholesky(const int size, const std::vector<Edge>& entries,
                                     const Matrix& columns)
    : sparse_(size, entries), columns_(columns), eliminated_(columns_) {}

void CorrectedCholesky::factorise(const Vector& diagonal, const Vector& values,
                                  const Matrix& strength) {
  sparse_.factorise(diagonal, values);
  log_det_ = sparse_.log_det();
  const Index rank = columns_.cols();
  if (rank == 0) return;
  sparse_.eliminate(columns_, Vector::Ones(columns_.rows()), eliminated_);
  const DenseCholesky gram(
      weighted_product(eliminated_, sparse_.inverse_pivots(), eliminated_));
  inverse_ = gram.solve_columns(Matrix::Identity(rank, rank));
  joint_ = DenseCholesky(inverse_ + strength);
  log_det_ += gram.log_det() + joint_.log_det();
}

Matrix CorrectedCholesky::inverse_form(const Panel& right, const Vector& scale,
                                       Panel& scratch) const {
  const Vector& weight = sparse_.inverse_pivots();
  sparse_.eliminate(right, scale, scratch);
  Matrix result = weighted_product(scratch, weight, scratch);
  if (columns_.cols() == 0) return result;
  const Matrix sums = weighted_product(eliminated_, weight, scratch);
  const Matrix pull = inverse_ * sums;
  result.noalias() += pull.transpose() * (joint_.solve_columns(pull) - sums);
  return result;
}

// The mean, and with `rng` a draw about it. Both are corrected while they are white.
Vector CorrectedCholesky::finish(const Vector& right, Rng* rng) const {
  Vector white = sparse_.whiten(right);
  const Vector noise = rng ? rng->normals(white.size()) : Vector::Zero(white.size());
  if (columns_.cols() > 0) {
    const Vector root = sparse_.inverse_pivots().cwiseSqrt();
    const auto sums_of = [&](const Vector& x) -> Vector {
      return eliminated_.values().transpose() * root.cwiseProduct(x).eval();
    };
    const Vector sums = sums_of(white);
    Vector gap = joint_.solve(inverse_ * sums) - sums;
    if (rng) gap += joint_.colour(rng->normals(gap.size())) - sums_of(noise);
    white += root.cwiseProduct(eliminated_.values() * (inverse_ * gap).eval());
  }
  return sparse_.colour(white + noise);
}

}  // namespace lcar
