#include "graph/positions.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <queue>
#include <utility>

#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

// An island has its own value.
Vector neighbour_means(const Adjacency& adjacency, const Vector& values) {
  Vector means = values;
  for (int j = 0; j < adjacency.size(); ++j) {
    if (adjacency.degree(j) == 0) continue;
    double sum = 0;
    for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
      sum += values[adjacency.neighbour[a]];
    }
    means[j] = sum / adjacency.degree(j);
  }
  return means;
}

// The length of the shortest path from `members[from]` to each of the members of its
// component. `place` is each node's position among its component's members.
Vector path_lengths(const Adjacency& adjacency, const Vector& lengths,
                    const Indices& members, const Indices& place, const int from) {
  Vector distance =
      Vector::Constant(count(members), std::numeric_limits<double>::infinity());
  distance[from] = 0;
  using Visit = std::pair<double, int>;
  std::priority_queue<Visit, std::vector<Visit>, std::greater<>> queue;
  queue.emplace(0, members[from]);
  while (!queue.empty()) {
    const auto [reached, node] = queue.top();
    queue.pop();
    if (reached > distance[place[node]]) continue;
    for (int a = adjacency.start[node]; a < adjacency.start[node + 1]; ++a) {
      const int other = adjacency.neighbour[a];
      const double further = reached + lengths[adjacency.edge[a]];
      if (further >= distance[place[other]]) continue;
      distance[place[other]] = further;
      queue.emplace(further, other);
    }
  }
  return distance;
}

// Each edge's squared difference in the patterns is a noisy guide, so it is mixed with
// its average over the nearby edges. A pattern counts only so far as it is smooth, since
// noise says nothing of distance. The small constant keeps flat regions from collapsing.
Vector edge_lengths(const Graph& graph, const Adjacency& adjacency,
                    const Matrix& patterns) {
  Vector squares = Vector::Zero(count(graph.edges));
  for (Index k = 0; k < patterns.cols(); ++k) {
    Vector own(squares.size());
    for (int e = 0; e < count(own); ++e) {
      own[e] =
          std::pow(patterns(graph.edges[e].from, k) - patterns(graph.edges[e].to, k), 2);
    }
    if (!(own.sum() > 0)) continue;
    const double variance =
        (patterns.col(k).array() - patterns.col(k).mean()).square().mean();
    const double noise = std::min(std::pow(own.mean() / (2 * variance), 2), 1.0);
    squares.array() += (noise + (1 - noise) * own.array() / own.mean()) /
                       static_cast<double>(patterns.cols());
  }
  Vector nearby = Vector::Zero(graph.size);
  for (int j = 0; j < graph.size; ++j) {
    for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
      nearby[j] += squares[adjacency.edge[a]] / adjacency.degree(j);
    }
  }
  nearby = (nearby + neighbour_means(adjacency, nearby)) / 2;
  for (int e = 0; e < count(squares); ++e) {
    const auto [i, j] = graph.edges[e];
    squares[e] = 0.7 * squares[e] + 0.15 * (nearby[i] + nearby[j]) + 1e-3;
  }
  return squares.cwiseSqrt();
}

// Multidimensional scaling of the distances to a few pivots, each of which is the
// furthest node from those before (Brandes & Pich 2007).
Matrix component_positions(const Adjacency& adjacency, const Vector& lengths,
                           const Indices& members, const Indices& place) {
  const int size = count(members);
  Matrix result = Matrix::Zero(size, 2);
  if (size < 3) return result;
  Matrix squares(size, std::min(size, 12));
  Vector nearest = Vector::Constant(size, std::numeric_limits<double>::infinity());
  Index pivot = 0;
  for (Index k = 0; k < squares.cols(); ++k) {
    squares.col(k) =
        path_lengths(adjacency, lengths, members, place, static_cast<int>(pivot))
            .cwiseAbs2();
    nearest = nearest.cwiseMin(squares.col(k));
    nearest.maxCoeff(&pivot);
  }
  const double span = std::sqrt(squares.maxCoeff());
  squares.colwise() -= Vector(squares.rowwise().mean());
  squares.rowwise() -= Eigen::RowVectorXd(squares.colwise().mean());
  const SymmetricEigen eigen(squares.transpose() * squares);
  for (Index axis = 0; axis < 2; ++axis) {
    const Index k = squares.cols() - 1 - axis;
    if (eigen.values[k] <= 1e-12 * eigen.values.maxCoeff()) continue;
    result.col(axis) = squares * eigen.vectors.col(k) / std::pow(eigen.values[k], 0.25);
  }
  return result * (span / (result.col(0).maxCoeff() - result.col(0).minCoeff()));
}

// Scaling gets the long distances right, but scatters neighbours. So each node is first
// drawn towards its neighbours, and the edges are then pulled towards their `lengths`, by
// damped steps of stress majorisation (Gansner et al. 2004).
void settle_neighbours(const Adjacency& adjacency, const Graph& graph,
                       const Vector& lengths, Matrix& positions) {
  constexpr int kSmoothings = 3;
  constexpr int kPulls = 8;
  // Moves each node by its `share` of the pull of edges whose lengths are to be `wanted`.
  const auto pull = [&](const Vector& wanted, const auto& share) {
    Matrix force = Matrix::Zero(graph.size, 2);
    for (int e = 0; e < count(graph.edges); ++e) {
      const auto [i, j] = graph.edges[e];
      Eigen::RowVector2d gap = positions.row(j) - positions.row(i);
      gap -= wanted[e] * gap.normalized();
      force.row(i) += gap;
      force.row(j) -= gap;
    }
    for (int j = 0; j < graph.size; ++j) {
      positions.row(j) += share(std::max(adjacency.degree(j), 1)) * force.row(j);
    }
  };
  for (int pass = 0; pass < kSmoothings; ++pass) {
    pull(Vector::Zero(lengths.size()),
         [](const int degree) { return 1.0 / (degree + 1); });
  }
  double total = 0;
  for (const auto& [i, j] : graph.edges)
    total += (positions.row(j) - positions.row(i)).norm();
  const Vector wanted = lengths * (total / lengths.sum());
  for (int pass = 0; pass < kPulls; ++pass) {
    pull(wanted, [](const int degree) { return 0.5 / degree; });
  }
}

}  // namespace

Matrix graph_positions(const Graph& graph, const Matrix& patterns) {
  const Adjacency adjacency(graph);
  const Vector lengths = edge_lengths(graph, adjacency, patterns);
  const Components components(adjacency);
  std::vector<Indices> members(components.size.size());
  Indices place(graph.size);
  for (int j = 0; j < graph.size; ++j) {
    place[j] = count(members[components.label[j]]);
    members[components.label[j]].push_back(j);
  }
  Matrix positions(graph.size, 2);
  double edge = 0;  // Where the next component may begin.
  for (const Indices& nodes : members) {
    Matrix own = component_positions(adjacency, lengths, nodes, place);
    own.col(0).array() += edge - own.col(0).minCoeff();
    edge = own.col(0).maxCoeff() + 1;
    for (int k = 0; k < count(nodes); ++k) positions.row(nodes[k]) = own.row(k);
  }
  settle_neighbours(adjacency, graph, lengths, positions);
  return positions;
}

}  // namespace lcar
