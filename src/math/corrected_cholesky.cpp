#include "math/corrected_cholesky.h"

#include "math/products.h"

namespace lcar {

CorrectedCholesky::CorrectedCholesky(const int size, const std::vector<Edge>& entries,
                                     const Matrix& columns)
    : sparse_(size, entries), columns_(columns) {}

// Returns B' A^-1 B, for B = diag(scale) border. One pass over the factor serves B and V.
Matrix CorrectedCholesky::explain(const Vector& diagonal, const Vector& values,
                                  const Matrix& strength, const Panel& border,
                                  const Vector& scale) {
  sparse_.factorise(diagonal, values);
  log_det_ = sparse_.log_det();
  const Index rank = columns_.cols();
  const Index width = border.cols();
  if (width + rank == 0) return {};
  sparse_.eliminate(border, scale, columns_, eliminated_);
  const Matrix all = weighted_product(eliminated_, sparse_.inverse_pivots(), eliminated_);
  Matrix explained = all.topLeftCorner(width, width);
  border_sums_ = all.bottomLeftCorner(rank, width);
  if (rank == 0) return explained;
  gram_ = DenseCholesky(all.bottomRightCorner(rank, rank));
  inverse_ = gram_.solve_columns(Matrix::Identity(rank, rank));
  joint_ = DenseCholesky(inverse_ + strength);
  log_det_ += gram_.log_det() + joint_.log_det();
  explained.noalias() += border_sums_.transpose() * correction(border_sums_);
  return explained;
}

void CorrectedCholesky::factorise(const Vector& diagonal, const Vector& values,
                                  const Matrix& strength) {
  explain(diagonal, values, strength, {}, {});
}

double CorrectedCholesky::factorise(const Vector& diagonal, const Vector& values,
                                    const Matrix& strength, const Panel& border,
                                    const Vector& scale, Quadratic& dense) {
  const Matrix explained = explain(diagonal, values, strength, border, scale);
  return dense.integrate_out(explained) - log_det_ / 2;
}

Matrix CorrectedCholesky::correction(const Matrix& sums) const {
  if (sums.size() == 0) return sums;
  return inverse_ * (joint_.solve_columns(inverse_ * sums) - sums);
}

Vector CorrectedCholesky::solve_with_border(const Vector& right,
                                            const DenseCholesky& dense) const {
  const Index size = eliminated_.rows();
  const Index directions = right.size() - size;
  const Index rank = columns_.cols();
  const auto border_sums = border_sums_.leftCols(directions);
  const Vector& scale = sparse_.inverse_pivots();
  const Vector own = sparse_.eliminate(right.head(size));
  const Vector sums = column_products(eliminated_, scale.cwiseProduct(own));
  const Vector step =
      dense.solve(right.tail(directions) - sums.head(directions) -
                  border_sums.transpose().lazyProduct(correction(sums.tail(rank))));
  Vector along = Vector::Zero(eliminated_.cols());
  along.head(directions) = -step;
  along.tail(rank) = correction(sums.tail(rank) - border_sums.lazyProduct(step));
  Vector result(right.size());
  result << sparse_.substitute(scale.cwiseProduct(own + eliminated_ * along)), step;
  return result;
}

CorrectedCholesky::Corrections CorrectedCholesky::corrections() const {
  const Matrix root = gram_.inverse_root();
  const Matrix columns = columns_.values();
  const Matrix solved = sparse_.solve_columns(columns);
  return {tall_product(solved, root), tall_product(columns, root),
          tall_product(solved, inverse_ * joint_.inverse_root())};
}

Vector conditional_gradient(const Panel& border, const Vector& values) {
  Vector along = Vector::Ones(values.size() + 1);
  along.head(values.size()) = -values;
  return border * along;
}

// The mean, and with `rng` a draw about it. Both are corrected while they are white.
Vector CorrectedCholesky::finish(const Vector& right, Rng* rng) const {
  Vector white = sparse_.whiten(right);
  const Vector noise = rng ? rng->normals(white.size()) : Vector::Zero(white.size());
  if (columns_.cols() > 0) {
    const Index rank = columns_.cols();
    const Vector root = sparse_.inverse_pivots().cwiseSqrt();
    Matrix whitened(white.size(), rank);
    for (Index i = 0; i < white.size(); ++i) {
      const double* const own = eliminated_.row(i) + eliminated_.cols() - rank;
      for (Index k = 0; k < rank; ++k) whitened(i, k) = root[i] * own[k];
    }
    Vector along = correction(column_products(whitened, white));
    if (rng) {
      along += inverse_ *
               (joint_.colour(rng->normals(rank)) - column_products(whitened, noise));
    }
    add_columns(whitened, along, white);
  }
  return sparse_.colour(white + noise);
}

}  // namespace lcar
