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

}  // namespace lcar
