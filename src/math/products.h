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

}  // namespace lcar

#endif  // LCAR_MATH_PRODUCTS_H_
