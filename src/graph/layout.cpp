#include "graph/layout.h"

#include <tuple>

#include "math/ordering.h"

namespace lcar {
namespace {

// Blocks are cut to this many nodes so that their working arrays stay in cache.
constexpr int kMaxBlock = 512;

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
    for (const Block& block : blocks) {
      result.blocks.push_back({{first + block.nodes.begin, first + block.nodes.end}, {}});
    }
  }
  return result;
}

double Layout::sum_neighbours(const Vector& u, const int node) const {
  return sum_entries(adjacency, node, [&](int /*a*/, const int k) { return u[k]; });
}

void Layout::sum_neighbours(const ConstVectorRef& u, const Range nodes,
                            VectorRef out) const {
  for (int j = nodes.begin; j < nodes.end; ++j) {
    out[j - nodes.begin] =
        sum_entries(adjacency, j, [&](int /*a*/, const int k) { return u[k]; });
  }
}

void Layout::sum_neighbours(const Vector& weight, const ConstVectorRef& u,
                            const Range nodes, VectorRef out) const {
  for (int j = nodes.begin; j < nodes.end; ++j) {
    out[j - nodes.begin] = sum_entries(
        adjacency, j, [&](const int a, const int k) { return weight[a] * u[k]; });
  }
}

}  // namespace lcar
