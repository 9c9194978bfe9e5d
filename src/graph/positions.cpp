#include "graph/positions.h"

#include <algorithm>
#include <limits>

#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

// The number of edges from `members[from]` to each of the members of its component.
// `place` is each node's position among its component's members.
Vector hops(const Adjacency& adjacency, const Indices& members, const Indices& place,
            const int from) {
  Vector distance = Vector::Constant(count(members), -1);
  distance[from] = 0;
  Indices queue{members[from]};
  for (int next = 0; next < count(queue); ++next) {
    const int node = queue[next];
    for (int a = adjacency.start[node]; a < adjacency.start[node + 1]; ++a) {
      const int other = adjacency.neighbour[a];
      if (distance[place[other]] >= 0) continue;
      distance[place[other]] = distance[place[node]] + 1;
      queue.push_back(other);
    }
  }
  return distance;
}

// Multidimensional scaling of the distances to a few pivots, each of which is the
// furthest node from those before (Brandes & Pich 2007).
Matrix component_positions(const Adjacency& adjacency, const Indices& members,
                           const Indices& place) {
  const int size = count(members);
  Matrix result = Matrix::Zero(size, 2);
  if (size < 3) return result;
  Matrix squares(size, std::min(size, 12));
  Vector nearest = Vector::Constant(size, std::numeric_limits<double>::infinity());
  Index pivot = 0;
  for (Index k = 0; k < squares.cols(); ++k) {
    squares.col(k) = hops(adjacency, members, place, static_cast<int>(pivot)).cwiseAbs2();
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

}  // namespace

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

Vector diffuse(const Adjacency& adjacency, Vector values, const int passes) {
  for (int pass = 0; pass < passes; ++pass) {
    values = (values + neighbour_means(adjacency, values)) / 2;
  }
  return values;
}

Matrix graph_positions(const Graph& graph) {
  const Adjacency adjacency(graph);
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
    Matrix own = component_positions(adjacency, nodes, place);
    own.col(0).array() += edge - own.col(0).minCoeff();
    edge = own.col(0).maxCoeff() + 1;
    for (int k = 0; k < count(nodes); ++k) positions.row(nodes[k]) = own.row(k);
  }
  // Whole numbers of edges leave the positions jagged.
  for (Index axis = 0; axis < 2; ++axis) {
    positions.col(axis) = diffuse(adjacency, positions.col(axis), 4);
  }
  return positions;
}

}  // namespace lcar
