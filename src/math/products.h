// Products with a tall matrix, by the widest vector instructions. Eigen's are limited to
// those that every processor has.
#ifndef LCAR_MATH_PRODUCTS_H_
#define LCAR_MATH_PRODUCTS_H_

#include "math/types.h"

namespace lcar {

// columns' values.
Vector column_products(const Matrix& columns, const Vector& values);

// Adds columns * weights to `out`.
void add_columns(const Matrix& columns, const Vector& weights, Vector& out);

// Those two for several vectors, which are stored one after another, as the results are.
Vector column_products_in_turn(const Matrix& columns, const Vector& values);
Vector combine_columns_in_turn(const Matrix& columns, const Vector& weights);

}  // namespace lcar

#endif  // LCAR_MATH_PRODUCTS_H_
