#include "graph/layout.h"

#include <tuple>

#include "math/ordering.h"

namespace lcar {
namespace {

std::vector<Block> cut_blocks(const Indices& colours, const Indices& components) {
  std::vector<Block> blocks;
  for (int j = 0; j < count(colours); ++j) {
    if (j == 0 || colours[j] != colours[j - 1] ||
        blocks.back().nodes.size() == kMaxBlock) {
      blocks.push_back({{j, j}, {}});
    }
    Block& block = blocks.back();
    if (block.runs.empty() || components[j] != components[j - 1]) {
      block.runs.push_back({{j, j}, components[j]});
    }
    ++block.nodes.end;
    ++block.runs.back().nodes.end;
  }
  return blocks;
}

template <typename Value>
double sum_entries(const Adjacency& adjacency, const int node, const Value& value) {
  double sum = 0;
  for (int a = adjacency.start[node]; a < adjacency.start[node + 1]; ++a) {
    sum += value(a, adjacency.neighbour[a]);
  }
  return sum;
}

// Nodes of equal degree lie side by side, and four sums at once keep the adders busy.
template <typename Value>
void sum_range(const Adjacency& adjacency, const Range nodes, double* out,
               const Value& value) {
  const int* start = adjacency.start.data();
  const int* neighbour = adjacency.neighbour.data();
  for (int j = nodes.begin; j < nodes.end;) {
    const int degree = start[j + 1] - start[j];
    if (j + 4 > nodes.end || start[j + 2] - start[j] != 2 * degree ||
        start[j + 3] - start[j] != 3 * degree || start[j + 4] - start[j] != 4 * degree) {
      *out++ = sum_entries(adjacency, j++, value);
      continue;
    }
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    for (int a = start[j]; a < start[j + 1]; ++a) {
      first += value(a, neighbour[a]);
      second += value(a + degree, neighbour[a + degree]);
      third += value(a + 2 * degree, neighbour[a + 2 * degree]);
      fourth += value(a + 3 * degree, neighbour[a + 3 * degree]);
    }
    for (const double sum : {first, second, third, fourth}) *out++ = sum;
    j += 4;
  }
}

}  // namespace

Layout::Layout(const Graph& original) : graph(original), adjacency(original) {
  const Indices colours = colour(adjacency);
  const Components components(adjacency);
  const Indices order = order_by(graph.size, [&](const int j) {
    return std::make_tuple(colours[j], components.label[j], adjacency.degree(j));
  });
  position = invert(order);
  blocks = cut_blocks(gather(colours, order), gather(components.label, order));
  component_size = components.size;
  for (Edge& edge : graph.edges) edge = {position[edge.from], position[edge.to]};
  adjacency = Adjacency(graph);
}

Layout Layout::repeated(const int periods) const {
  Layout result(Graph{});
  result.graph.size = periods * size();
  for (int first = 0; first < result.size(); first += size()) {
    for (const int place : position) result.position.push_back(first + place);
    const int components = count(result.component_size);
    const auto shifted = [&](const Range nodes) {
      return Range{first + nodes.begin, first + nodes.end};
    };
    for (const Block& block : blocks) {
      Block& copy = result.blocks.emplace_back(Block{shifted(block.nodes), {}});
      for (const Run& run : block.runs) {
        copy.runs.push_back({shifted(run.nodes), components + run.component});
      }
    }
    for (const int nodes : component_size) result.component_size.push_back(nodes);
  }
  return result;
}

double Layout::sum_neighbours(const Vector& u, const int node) const {
  return sum_entries(adjacency, node, [&](int /*a*/, const int k) { return u[k]; });
}

void Layout::sum_neighbours(const ConstVectorRef& u, const Range nodes,
                            VectorRef out) const {
  const double* values = u.data();
  sum_range(adjacency, nodes, out.data(),
            [values](int /*a*/, const int k) { return values[k]; });
}

void Layout::sum_neighbours(const Vector& weight, const ConstVectorRef& u,
                            const Range nodes, VectorRef out) const {
  const double* values = u.data();
  const double* weights = weight.data();
  sum_range(adjacency, nodes, out.data(),
            [=](const int a, const int k) { return weights[a] * values[k]; });
}

}  // namespace lcar
