#include "math/corrected_cholesky.h"

#include "math/products.h"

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
  gram_ =
      DenseCholesky(weighted_product(eliminated_, sparse_.inverse_pivots(), eliminated_));
  inverse_ = gram_.solve_columns(Matrix::Identity(rank, rank));
  joint_ = DenseCholesky(inverse_ + strength);
  log_det_ += gram_.log_det() + joint_.log_det();
}

CorrectedCholesky::Corrections CorrectedCholesky::corrections() const {
  const Matrix root = gram_.inverse_root();
  const Matrix columns = columns_.values();
  const Matrix solved = sparse_.solve_columns(columns);
  return {tall_product(solved, root), tall_product(columns, root),
          tall_product(solved, inverse_ * joint_.inverse_root())};
}

double CorrectedCholesky::integrate_out(const Panel& border, const Vector& scale,
                                        Quadratic& dense, Panel& scratch) const {
  const Vector& weight = sparse_.inverse_pivots();
  sparse_.eliminate(border, scale, scratch);
  Matrix explained = weighted_product(scratch, weight, scratch);
  if (columns_.cols() > 0) {
    const Matrix sums = weighted_product(eliminated_, weight, scratch);
    const Matrix pull = inverse_ * sums;
    explained.noalias() += pull.transpose() * (joint_.solve_columns(pull) - sums);
  }
  return dense.integrate_out(explained) - log_det_ / 2;
}

Vector conditional_gradient(const Panel& border, const Vector& values) {
  Vector along = Vector::Ones(values.size() + 1);
  along.head(values.size()) = -values;
  return border.values() * along;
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
