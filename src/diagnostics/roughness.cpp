#include "diagnostics/roughness.h"

#include <algorithm>
#include <numeric>

#include "math/ordering.h"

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

// Which of so many equal groups each value is in, from the smallest.
Indices size_classes(const Vector& values, const int classes) {
  Indices result =
      invert(order_by(count(values), [&](const int k) { return values[k]; }));
  for (int& rank : result) {
    rank = static_cast<int>(Index{rank} * classes / values.size());
  }
  return result;
}

}  // namespace

Roughness::Roughness(const Graph& graph, const Matrix& points)
    : edges_(graph.edges),
      adjacency_(graph),
      plane_(count(adjacency_.neighbour)),
      order_(spatial_order(points)) {
  Vector spacing(graph.size);
  for (int j = 0; j < graph.size; ++j) spacing[j] = fit_plane(j, points);
  Vector length(count(edges_));
  for (int e = 0; e < count(edges_); ++e) {
    length[e] = (points.row(edges_[e].from) - points.row(edges_[e].to)).norm();
  }
  node_class_ = size_classes(spacing, kClasses);
  edge_class_ = size_classes(length, kClasses);
  for (int lag = graph.size / 2; lag >= 4 || (lags_.empty() && lag > 0); lag /= 2) {
    lags_.push_back(lag);
  }
}

// The weights are the part of a vector of ones that the neighbours' offsets do not span,
// so a plane gives zero. They are scaled to give independent noise a variance of 1.
double Roughness::fit_plane(const int node, const Matrix& points) {
  const int first = adjacency_.start[node];
  const int degree = adjacency_.degree(node);
  if (degree == 0) return 0;
  Eigen::Matrix<double, Eigen::Dynamic, 2> offsets(degree, 2);
  for (int k = 0; k < degree; ++k) {
    offsets.row(k) = points.row(adjacency_.neighbour[first + k]) - points.row(node);
  }
  const double spacing = offsets.rowwise().norm().mean();
  auto weights = plane_.segment(first, degree);
  weights.setOnes();
  for (Index axis = 0; axis < 2; ++axis) {
    auto offset = offsets.col(axis);
    if (offset.norm() <= 1e-6 * spacing) continue;
    offset.normalize();
    weights -= weights.dot(offset) * offset;
    if (axis == 0) offsets.col(1) -= offsets.col(1).dot(offset) * offset;
  }
  const double noise = std::hypot(weights.norm(), weights.sum());
  weights *= noise > 1e-6 ? 1 / noise : 0;
  return spacing;
}

Vector Roughness::measure(const Vector& values) const {
  Vector result = Vector::Zero(size());
  for (int j = 0; j < adjacency_.size(); ++j) {
    double departure = 0;
    for (int a = adjacency_.start[j]; a < adjacency_.start[j + 1]; ++a) {
      departure += plane_[a] * (values[j] - values[adjacency_.neighbour[a]]);
    }
    result[node_class_[j]] += departure * departure;
  }
  for (int e = 0; e < count(edges_); ++e) {
    const double difference = values[edges_[e].from] - values[edges_[e].to];
    result[kClasses + edge_class_[e]] += difference * difference;
  }
  const Vector sorted = gather(values, order_);
  for (int k = 0; k < count(lags_); ++k) {
    const int pairs = count(order_) - lags_[k];
    result[2 * kClasses + k] = (sorted.head(pairs) - sorted.tail(pairs)).squaredNorm();
  }
  return result;
}

}  // namespace lcar
