#include "graph/layout.h"

#include <tuple>
#include <utility>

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

// With the degree known to the compiler, a node takes no branch.
template <int kDegree, typename Value>
void sum_alike(const Adjacency& adjacency, const Range nodes, const double scale,
               double* out, const Value& value) {
  const int* neighbour = adjacency.neighbour.data();
  for (int j = 0, a = adjacency.start[nodes.begin]; j < nodes.size(); ++j, a += kDegree) {
    double sum = value(a, neighbour[a]);
#pragma GCC unroll 16
    for (int k = 1; k < kDegree; ++k) sum += value(a + k, neighbour[a + k]);
    out[j] = scale * sum;
  }
}

template <typename Value, int... kDegrees>
void sum_range(const Layout& layout, const Range nodes, const double scale, double* out,
               const Value& value, std::integer_sequence<int, kDegrees...> /*less_one*/) {
  const Adjacency& adjacency = layout.adjacency;
  for (int j = nodes.begin; j < nodes.end;) {
    const Range alike{j, std::min(layout.alike_until[j], nodes.end)};
    const int degree = adjacency.degree(j);
    double* own = out + (j - nodes.begin);
    const bool unrolled =
        ((degree == kDegrees + 1 &&
          (sum_alike<kDegrees + 1>(adjacency, alike, scale, own, value), true)) ||
         ...);
    for (; !unrolled && j < alike.end; ++j)
      *own++ = scale * sum_entries(adjacency, j, value);
    j = alike.end;
  }
}

using CommonDegrees = std::make_integer_sequence<int, 10>;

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
  alike_until.assign(size(), size());
  for (int j = size() - 2; j >= 0; --j) {
    alike_until[j] =
        adjacency.degree(j) == adjacency.degree(j + 1) ? alike_until[j + 1] : j + 1;
  }
  for (int j = 0; j < size(); ++j) {
    for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
      if (adjacency.neighbour[a] < j) backward.emplace_back(a, j);
    }
  }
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

void Layout::sum_neighbours(const ConstVectorRef& u, const Range nodes, VectorRef out,
                            const double scale) const {
  const double* values = u.data();
  sum_range(
      *this, nodes, scale, out.data(),
      [values](int /*a*/, const int k) { return values[k]; }, CommonDegrees());
}

void Layout::sum_neighbours(const Vector& weight, const ConstVectorRef& u,
                            const Range nodes, VectorRef out, const double scale) const {
  const double* values = u.data();
  const double* weights = weight.data();
  sum_range(
      *this, nodes, scale, out.data(),
      [=](const int a, const int k) { return weights[a] * values[k]; }, CommonDegrees());
}

}  // namespace lcar
