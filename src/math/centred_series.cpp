#include "math/centred_series.h"

#include <utility>

namespace lcar {
namespace {

// The sum along each row of the elements' products.
Vector row_products(const Eigen::Ref<const Matrix>& left,
                    const Eigen::Ref<const Matrix>& right) {
  Vector sums = Vector::Zero(left.rows());
  for (Index t = 0; t < left.cols(); ++t) sums += left.col(t).cwiseProduct(right.col(t));
  return sums;
}

}  // namespace

void normalise_rows(Matrix& directions) {
  const Vector scale = row_products(directions, directions).cwiseSqrt().cwiseInverse();
  directions.array().colwise() *= scale.array();
}

void remove_direction(const Eigen::Ref<const Matrix>& directions, Matrix& rows) {
  rows -= row_products(rows, directions).asDiagonal() * directions;
}

CentredSeries::CentredSeries(Matrix diagonal, Matrix link)
    : inverse_(std::move(diagonal)), below_(std::move(link)) {
  for (Index t = 0; t < inverse_.cols(); ++t) {
    auto pivot = inverse_.col(t).array();
    if (t > 0) pivot -= below_.col(t - 1).array().square();
    if (!(pivot > 0).all()) throw NotPositiveDefinite();
    pivot = pivot.sqrt().inverse();
    below_.col(t).array() *= pivot;
  }
  level_ = whiten(Matrix::Ones(inverse_.rows(), inverse_.cols()), 0);
  normalise_rows(level_);
}

Matrix CentredSeries::whiten(Matrix gradient, const Index first) const {
  const auto inverse = inverse_.middleRows(first, gradient.rows());
  const auto below = below_.middleRows(first, gradient.rows());
  for (Index t = 0; t < gradient.cols(); ++t) {
    if (t > 0) gradient.col(t) -= below.col(t - 1).cwiseProduct(gradient.col(t - 1));
    gradient.col(t).array() *= inverse.col(t).array();
  }
  return gradient;
}

Matrix CentredSeries::constrain(Matrix white, const Index first) const {
  remove_direction(level_.middleRows(first, white.rows()), white);
  return white;
}

Matrix CentredSeries::colour(Matrix white, const Index first) const {
  const auto inverse = inverse_.middleRows(first, white.rows());
  const auto below = below_.middleRows(first, white.rows());
  for (Index t = white.cols() - 1; t >= 0; --t) {
    if (t + 1 < white.cols()) white.col(t) -= below.col(t).cwiseProduct(white.col(t + 1));
    white.col(t).array() *= inverse.col(t).array();
  }
  return white;
}

}  // namespace lcar
