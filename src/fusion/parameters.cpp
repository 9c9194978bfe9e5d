#include "fusion/parameters.h"

#include <cmath>
#include <stdexcept>

namespace lcar::fusion {
namespace {

int coefficient_columns(const Shape& shape) {
  return shape.periods + (shape.dynamic() ? 1 : 0);
}

int draw_size(const Shape& shape) {
  const int q = shape.pollutants;
  return shape.coefficients() * coefficient_columns(shape) + q * shape.periods +
         q * (q - 1) / 2 + (shape.dynamic() ? 3 : 0);
}

}  // namespace

std::vector<double> flatten(const Parameters& parameters, const Shape& shape) {
  const double* first = parameters.coefficients.data();
  std::vector<double> draw(first,
                           first + shape.coefficients() * coefficient_columns(shape));
  const Matrix& c = parameters.covariance;
  for (int t = 0; t < shape.periods; ++t) {
    for (int j = 0; j < shape.pollutants; ++j)
      draw.push_back(parameters.scale[t] * c(j, j));
  }
  for (int j = 0; j < shape.pollutants; ++j) {
    for (int i = j + 1; i < shape.pollutants; ++i) {
      draw.push_back(c(i, j) / std::sqrt(c(i, i) * c(j, j)));
    }
  }
  if (shape.dynamic()) {
    draw.insert(draw.end(), {parameters.tau2, parameters.kappa, parameters.delta2});
  }
  return draw;
}

Parameters unflatten(const Vector& draw, const Shape& shape) {
  if (draw.size() != draw_size(shape)) {
    throw std::invalid_argument("The draws do not match the model.");
  }
  using View = Eigen::Map<const Matrix>;
  Parameters result;
  result.coefficients =
      View(draw.data(), shape.coefficients(), coefficient_columns(shape));
  Index next = result.coefficients.size();
  const View variance(draw.data() + next, shape.pollutants, shape.periods);
  next += variance.size();
  result.scale = variance.row(0).transpose() / variance(0, 0);
  Matrix& c = result.covariance;
  c = variance.col(0).asDiagonal();
  for (int j = 0; j < shape.pollutants; ++j) {
    for (int i = j + 1; i < shape.pollutants; ++i) {
      c(i, j) = c(j, i) = draw[next++] * std::sqrt(c(i, i) * c(j, j));
    }
  }
  if (shape.dynamic()) {
    result.tau2 = draw[next];
    result.kappa = draw[next + 1];
    result.delta2 = draw[next + 2];
  }
  return result;
}

}  // namespace lcar::fusion
