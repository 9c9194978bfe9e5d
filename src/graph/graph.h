// Undirected graphs, and what the models need to know about them.
#ifndef LCAR_GRAPH_GRAPH_H_
#define LCAR_GRAPH_GRAPH_H_

#include "math/sparse_cholesky.h"

namespace lcar {

struct Graph {
  bool is_weighted() const { return weight.size() > 0; }
  // Of each edge.
  Vector weights() const { return is_weighted() ? weight : Vector::Ones(count(edges)); }

  int size = 0;
  std::vector<Edge> edges;   // Each pair once.
  Vector weight = Vector();  // Positive, by edge; or empty for ones.
};

// The neighbours of node j are neighbour[start[j]] to neighbour[start[j + 1] - 1].
struct Adjacency {
  explicit Adjacency(const Graph& graph);
  int size() const { return count(start) - 1; }
  int degree(const int j) const { return start[j + 1] - start[j]; }

  Indices start;
  Indices neighbour;
  Indices edge;  // The position in Graph::edges of each entry of `neighbour`.
};

// Connected components, numbered in the order of their first nodes.
struct Components {
  explicit Components(const Adjacency& adjacency);

  Indices label;  // By node.
  Indices first;  // By component, as are the rest.
  Indices size;
  Indices depth;  // The longest distance from the first node.
};

// The sum of the weights at each node.
Vector degrees(const Graph& graph);

// The sum over edges of the weight times the squared difference in u.
double roughness(const Graph& graph, const Vector& u);

// Colours 0, 1, ..., such that no two neighbours share one.
Indices colour(const Adjacency& adjacency);

}  // namespace lcar

#endif  // LCAR_GRAPH_GRAPH_H_
