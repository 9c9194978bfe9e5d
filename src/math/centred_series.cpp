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
  const Vector scale = row_products(level_, level_).cwiseSqrt().cwiseInverse();
  level_.array().colwise() *= scale.array();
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
  const auto level = level_.middleRows(first, white.rows());
  white -= row_products(white, level).asDiagonal() * level;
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
