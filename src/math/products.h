// Products with a tall matrix, by the widest vector instructions. Eigen's are limited to
// those that every processor has.
#ifndef LCAR_MATH_PRODUCTS_H_
#define LCAR_MATH_PRODUCTS_H_

#include "math/large_pages.h"

namespace lcar {

// Work on so many rows at a time stays in the processor's cache.
constexpr Index kCachedRows = 512;

// columns' values.
Vector column_products(const Matrix& columns, const Vector& values);

// Adds columns * weights to `out`.
void add_columns(const Matrix& columns, const Vector& weights, Vector& out);

// Those two for several vectors, which are stored one after another, as the results are.
Vector column_products_in_turn(const Matrix& columns, const Vector& values);
Vector combine_columns_in_turn(const Matrix& columns, const Vector& weights);

// Adds columns * right to `out`.
void add_product(const ConstMatrixRef& columns, const ConstMatrixRef& right,
                 MatrixRef out);

inline Matrix tall_product(const ConstMatrixRef& columns, const ConstMatrixRef& right) {
  Matrix result = large_matrix(columns.rows(), right.cols());
  result.setZero();
  add_product(columns, right, result);
  return result;
}

// left' diag(weight) right. It takes half the time if the two are one matrix.
Matrix cross_product(const ConstMatrixRef& left, const ConstVectorRef& weight,
                     const ConstMatrixRef& right);

// The R of a QR factorisation, by the modified Gram-Schmidt method. That is as accurate
// as Householder's (Bjorck & Paige 1992).
Matrix triangular_factor(Matrix columns);

}  // namespace lcar

#endif  // LCAR_MATH_PRODUCTS_H_
