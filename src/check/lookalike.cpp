#include "check/lookalike.h"

#include <algorithm>
#include <numeric>

#include "graph/positions.h"

namespace lcar {
namespace {

// The order of a k-d tree's leaves: each part is halved across its longer side.
Indices spatial_order(const Matrix& points) {
  Indices order(points.rows());
  std::iota(order.begin(), order.end(), 0);
  std::vector<Range> parts{{0, count(order)}};
  while (!parts.empty()) {
    const Range range = parts.back();
    parts.pop_back();
    if (range.size() < 2) continue;
    const auto first = order.begin() + range.begin;
    const auto last = order.begin() + range.end;
    const auto along = [&](const Index axis) {
      return [&points, axis](const int a, const int b) {
        return std::make_pair(points(a, axis), a) < std::make_pair(points(b, axis), b);
      };
    };
    const auto extent = [&](const Index axis) {
      const auto [low, high] = std::minmax_element(first, last, along(axis));
      return points(*high, axis) - points(*low, axis);
    };
    const int middle = range.begin + range.size() / 2;
    std::nth_element(first, order.begin() + middle, last,
                     along(extent(1) > extent(0) ? 1 : 0));
    parts.push_back({range.begin, middle});
    parts.push_back({middle, range.end});
  }
  return order;
}

// The weights, none negative, that bring `columns` times them nearest to a vector of
// ones. They are found by coordinate descent.
Vector nonnegative_fit(const Matrix& columns) {
  constexpr int kRounds = 400;
  const Matrix gram = columns.transpose() * columns;
  Vector gradient = columns.colwise().sum();
  Vector weights = Vector::Zero(columns.cols());
  for (int round = 0; round < kRounds; ++round) {
    for (Index k = weights.size() - 1; k >= 0; --k) {
      if (!(gram(k, k) > 0)) continue;
      const double step = std::max(gradient[k] / gram(k, k), -weights[k]);
      weights[k] += step;
      gradient -= step * gram.col(k);
    }
  }
  return weights;
}

class Roughness {
 public:
  Roughness(const Graph& graph, const Matrix& points)
      : graph_{graph.size, graph.edges},
        adjacency_(graph),
        order_(spatial_order(points)) {
    for (int lag = graph.size / 2; lag >= 2 || (lags_.empty() && lag == 1); lag /= 2) {
      lags_.push_back(lag);
    }
  }

  int size() const { return 3 + count(lags_); }

  Vector measure(const Vector& values) const {
    Vector result(size());
    const Vector second = values - neighbour_means(adjacency_, values);
    result[0] = (second - neighbour_means(adjacency_, second)).squaredNorm();
    result[1] = second.squaredNorm();
    result[2] = roughness(graph_, values);
    const Vector sorted = gather(values, order_);
    for (int k = 0; k < count(lags_); ++k) {
      const int pairs = graph_.size - lags_[k];
      result[3 + k] = (sorted.head(pairs) - sorted.tail(pairs)).squaredNorm();
    }
    return result;
  }

 private:
  Graph graph_;
  Adjacency adjacency_;
  Indices order_;
  Indices lags_;  // The distances in that order at which differences are taken.
};

}  // namespace

// Each measure's error is relative. One that is nothing but rounding is left out.
Matrix scale_variances(const Graph& graph, const Matrix& points, const Matrix& patterns,
                       Rng& rng) {
  const Scales scales(graph, points);
  const Roughness gauge(graph, points);
  const int draws = std::clamp(20000 / graph.size, 6, 30);
  Matrix expected = Matrix::Zero(gauge.size(), scales.size());
  for (int scale = 0; scale < scales.size(); ++scale) {
    for (int k = 0; k < draws; ++k) {
      expected.col(scale) += gauge.measure(scales.draw(scale, rng)) / draws;
    }
  }
  Matrix variances(scales.size(), patterns.cols());
  for (Index k = 0; k < patterns.cols(); ++k) {
    const Eigen::ArrayXd target = gauge.measure(patterns.col(k));
    const Vector inverse =
        (target > 1e-14 * target.maxCoeff()).select(target.inverse(), 0);
    variances.col(k) = nonnegative_fit(inverse.asDiagonal() * expected);
  }
  return variances;
}

}  // namespace lcar
