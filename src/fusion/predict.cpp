#include "fusion/predict.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/dense_cholesky.h"

namespace lcar::fusion {
namespace {

double transform_back(const double value, const Transform transform) {
  switch (transform) {
    case Transform::kLog:
      return std::exp(value);
    case Transform::kSqrt:
      return value > 0 ? value * value : 0;
    default:
      return value;
  }
}

// Turns `value`, a cell's offsets, into its concentrations. `root` is the lower Cholesky
// factor of the period's covariance.
void predict_cell(const Grid& grid, const int cell, const Indices& owner,
                  const Vector& coefficients, const Matrix& root, Rng& rng,
                  Vector& value) {
  const int q = count(value);
  for (int k = 0; k < count(owner); ++k)
    value[owner[k]] += grid.x(k, cell) * coefficients[k];
  for (int j = 0; j < q; ++j) {
    const double z = rng.normal();
    for (int i = j; i < q; ++i) value[i] += root(i, j) * z;
    value[j] = transform_back(value[j], grid.transforms[j]);
  }
}

}  // namespace

Matrix predict_units(const Grid& grid, const Shape& shape, const Parameters& draw,
                     const Matrix& lasting, Rng& rng, Monitor& monitor) {
  const double empty = grid.maximum ? -std::numeric_limits<double>::infinity() : 0;
  Matrix result = Matrix::Constant(grid.units(), shape.pollutants, empty);
  const Matrix lower = DenseCholesky(draw.covariance).lower();
  Matrix root;
  Vector coefficients;
  Vector value(shape.pollutants);
  for (int unit = 0; unit < grid.units(); ++unit) {
    root = std::sqrt(draw.scale[grid.period[unit]]) * lower;
    coefficients = draw.coefficients.col(grid.period[unit]);
    for (int cell = grid.start[unit]; cell < grid.start[unit + 1]; ++cell) {
      value = grid.offset.col(cell);
      if (shape.lasting()) value += lasting.row(grid.place[cell]).transpose();
      predict_cell(grid, cell, shape.owner, coefficients, root, rng, value);
      for (int j = 0; j < shape.pollutants; ++j) {
        double& total = result(unit, j);
        total = grid.maximum ? std::max(total, value[j])
                             : total + grid.weight[cell] * value[j];
      }
    }
    monitor.check();
  }
  return result;
}

}  // namespace lcar::fusion
