#include "diagnostics/scales.h"

#include <algorithm>
#include <cmath>

#include "math/lanes.h"

namespace lcar {
namespace {

// Sets `out` to the cubic spline through a grid, which repeats after `side` lines, at
// each position (x, y) in units of its spacing.
struct SplineKernel {
  using Four = Lanes<4>::Real;

  template <int kWidth>
  LCAR_INLINE static void run(const Matrix* grid, const Index side, const double* x,
                              const double* y, Vector* out) {
    // The weights of four lines in turn are cubic in the share of the way between the
    // middle two.
    const Four cubic[] = {Four{1, 4, 1, 0} / 6, Four{-3, 0, 3, 0} / 6,
                          Four{3, -6, 3, 0} / 6, Four{-1, 3, -3, 1} / 6};
    const Index stride = grid->rows();
    for (Index j = 0; j < out->size(); ++j) {
      const auto row = static_cast<Index>(x[j]);
      const auto column = static_cast<Index>(y[j]);
      const double s = x[j] - static_cast<double>(row);
      const double t = y[j] - static_cast<double>(column);
      const Four across = cubic[0] + t * (cubic[1] + t * (cubic[2] + t * cubic[3]));
      const double* corner =
          grid->data() + (row & (side - 1)) + stride * (column & (side - 1));
      Four sum{};
#pragma GCC unroll 4
      for (int k = 0; k < 4; ++k) {
        Four line;
        std::memcpy(&line, corner + k * stride, sizeof line);
        sum += across[k] * line;
      }
      sum *= cubic[0] + s * (cubic[1] + s * (cubic[2] + s * cubic[3]));
      (*out)[j] = (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }
  }
};

// The distance between close neighbours: the lower quartile of the edges' lengths.
double short_distance(const Graph& graph, const Matrix& points, const double otherwise) {
  std::vector<double> lengths;
  for (const auto& [i, j] : graph.edges) {
    const double length = (points.row(i) - points.row(j)).norm();
    if (length > 0) lengths.push_back(length);
  }
  if (lengths.empty()) return otherwise;
  const auto quartile = lengths.begin() + count(lengths) / 4;
  std::nth_element(lengths.begin(), quartile, lengths.end());
  return *quartile;
}

}  // namespace

Scales::Scales(const Graph& graph, const Matrix& points)
    : points_(points.rowwise() - points.colwise().mean()),
      radius_(points_.rowwise().norm().maxCoeff()) {
  const double shortest = std::max(
      short_distance(graph, points, radius_ / std::sqrt(graph.size)), radius_ / 4096);
  for (double spacing = shortest; spacing < 2 * radius_;) {
    spacings_.push_back(spacing);
    spacing *= 2;
  }
}

Vector Scales::draw(const int scale, Rng& rng) const {
  return scale == 0 ? rng.normals(points_.rows())
                    : draw_spline(spacings_[scale - 1], rng);
}

void Scales::mix(const Matrix& variances, Rng& rng, Eigen::Ref<Matrix> sets) const {
  const Index patterns = variances.cols();
  Matrix draws(points_.rows(), patterns);
  sets.setZero();
  for (int scale = 0; scale < size(); ++scale) {
    if (!(variances.row(scale).maxCoeff() > 0)) continue;
    for (Index k = 0; k < patterns; ++k) draws.col(k) = draw(scale, rng);
    for (Index column = 0; column < sets.cols(); ++column) {
      const Index k = column % patterns;
      const double sd = std::sqrt(variances(scale, k));
      if (sd == 0) continue;
      const double sign = k > 0 && rng.index(2) == 1 ? -1 : 1;
      sets.col(column) += sign * sd * draws.col((column / patterns + k) % patterns);
    }
  }
  for (Index column = 0; column < sets.cols(); ++column) {
    sets.col(column).array() -= sets.col(column).mean();
  }
}

// A fine grid repeats itself, so that it never has many more nodes than the map.
Vector Scales::draw_spline(const double spacing, Rng& rng) const {
  const double reach = radius_ / spacing;
  const double needed = std::min(2 * reach + 4, std::sqrt(points_.rows()));
  Index side = 8;
  while (static_cast<double>(side) < needed) side *= 2;
  Matrix grid(side + 3, side + 3);
  grid.topLeftCorner(side, side) = rng.normals(side, side);
  grid.topRightCorner(side, 3) = grid.topLeftCorner(side, 3);
  grid.bottomRows(3) = grid.topRows(3);

  const double angle = 2 * kPi * rng.uniform();
  const double along = std::cos(angle) / spacing;
  const double across = std::sin(angle) / spacing;
  const double east = reach + 1 + rng.uniform();
  const double north = reach + 1 + rng.uniform();
  const Vector x = east + (along * points_.col(0) - across * points_.col(1)).array();
  const Vector y = north + (across * points_.col(0) + along * points_.col(1)).array();
  Vector values(points_.rows());
  run_widest<SplineKernel, 4>(&grid, side, x.data(), y.data(), &values);
  return values;
}

}  // namespace lcar
