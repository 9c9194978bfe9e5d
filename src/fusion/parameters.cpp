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
         q * (q - 1) / 2 + (shape.dynamic() ? 3 : 0) +
         (shape.lasting() ? q * (q + 1) + 1 + q * shape.sites : 0);
}

void append_correlations(const Matrix& c, std::vector<double>& draw) {
  for (Index j = 0; j < c.cols(); ++j) {
    for (Index i = j + 1; i < c.rows(); ++i) {
      draw.push_back(c(i, j) / std::sqrt(c(i, i) * c(j, j)));
    }
  }
}

// The covariance with these variances, and the correlations that start at `next`.
Matrix read_covariance(const Vector& variances, const Vector& draw, Index& next) {
  Matrix c = variances.asDiagonal();
  for (Index j = 0; j < c.cols(); ++j) {
    for (Index i = j + 1; i < c.rows(); ++i) {
      c(i, j) = c(j, i) = draw[next++] * std::sqrt(c(i, i) * c(j, j));
    }
  }
  return c;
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
  append_correlations(c, draw);
  if (shape.dynamic()) {
    draw.insert(draw.end(), {parameters.tau2, parameters.kappa, parameters.delta2});
  }
  if (!shape.lasting()) return draw;
  const Lasting& lasting = parameters.lasting;
  for (const Matrix* covariance : {&lasting.surface, &lasting.own}) {
    for (int j = 0; j < shape.pollutants; ++j) draw.push_back((*covariance)(j, j));
    append_correlations(*covariance, draw);
  }
  draw.push_back(lasting.range);
  draw.insert(draw.end(), lasting.effects.data(),
              lasting.effects.data() + lasting.effects.size());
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
  result.covariance = read_covariance(variance.col(0), draw, next);
  if (shape.dynamic()) {
    result.tau2 = draw[next++];
    result.kappa = draw[next++];
    result.delta2 = draw[next++];
  }
  if (!shape.lasting()) return result;
  for (Matrix* covariance : {&result.lasting.surface, &result.lasting.own}) {
    const Vector variances = draw.segment(next, shape.pollutants);
    next += shape.pollutants;
    *covariance = read_covariance(variances, draw, next);
  }
  result.lasting.range = draw[next++];
  result.lasting.effects = View(draw.data() + next, shape.sites, shape.pollutants);
  return result;
}

}  // namespace lcar::fusion
