#include "graph/graph.h"

#include <array>

#include "math/ordering.h"

namespace lcar {

Adjacency::Adjacency(const Graph& graph)
    : start(graph.size + 1), neighbour(2 * graph.edges.size()), edge(neighbour.size()) {
  for (const Edge& pair : graph.edges) {
    ++start[pair.from + 1];
    ++start[pair.to + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  Indices next = start;
  const auto link = [&](const int from, const int to, const int position) {
    neighbour[next[from]] = to;
    edge[next[from]++] = position;
  };
  for (int e = 0; e < count(graph.edges); ++e) {
    link(graph.edges[e].from, graph.edges[e].to, e);
    link(graph.edges[e].to, graph.edges[e].from, e);
  }
}

// Breadth-first search.
Components::Components(const Adjacency& adjacency) : label(adjacency.size(), -1) {
  Indices distance(adjacency.size());
  for (int root = 0; root < adjacency.size(); ++root) {
    if (label[root] >= 0) continue;
    label[root] = count(first);
    Indices queue{root};
    for (int head = 0; head < count(queue); ++head) {
      const int j = queue[head];
      for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
        const int k = adjacency.neighbour[a];
        if (label[k] >= 0) continue;
        label[k] = label[root];
        distance[k] = distance[j] + 1;
        queue.push_back(k);
      }
    }
    first.push_back(root);
    size.push_back(count(queue));
    depth.push_back(distance[queue.back()]);
  }
}

Vector degrees(const Graph& graph) {
  Vector degree = Vector::Zero(graph.size);
  const Vector weight = graph.weights();
  for (int e = 0; e < count(graph.edges); ++e) {
    degree[graph.edges[e].from] += weight[e];
    degree[graph.edges[e].to] += weight[e];
  }
  return degree;
}

namespace {

// Four sums at once keep the adders busy.
template <typename Value>
double sum_by_fours(const int size, const Value& value) {
  std::array<double, 4> sums{};
  int e = 0;
  for (; e + 4 <= size; e += 4) {
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) sums[k] += value(e + k);
  }
  for (; e < size; ++e) sums[0] += value(e);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace

double roughness(const Graph& graph, const Vector& u) {
  const auto square = [edges = graph.edges.data(), values = u.data()](const int e) {
    const double gap = values[edges[e].from] - values[edges[e].to];
    return gap * gap;
  };
  if (!graph.is_weighted()) return sum_by_fours(count(graph.edges), square);
  return sum_by_fours(count(graph.edges),
                      [square, weight = graph.weight.data()](const int e) {
                        return weight[e] * square(e);
                      });
}

// Greedy, from the node with most neighbours to the one with fewest.
Indices colour(const Adjacency& adjacency) {
  const int size = adjacency.size();
  Indices colours(size, -1);
  Indices barred_for(size + 1, -1);
  for (const int j : order_by(size, [&](const int k) { return -adjacency.degree(k); })) {
    for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
      const int taken = colours[adjacency.neighbour[a]];
      if (taken >= 0) barred_for[taken] = j;
    }
    int lowest = 0;
    while (barred_for[lowest] == j) ++lowest;
    colours[j] = lowest;
  }
  return colours;
}

}  // namespace lcar
