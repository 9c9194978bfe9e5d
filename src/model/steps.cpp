#include "model/steps.h"

#include "graph/laplacian.h"
#include "math/ordering.h"
#include "model/registry.h"

namespace lcar {
namespace {

std::unique_ptr<const Structure> make_steps(const StructureSpec& spec,
                                            Monitor& /*monitor*/) {
  return std::make_unique<Steps>(spec.graph, spec.number("df"));
}

const Registration kSteps("steps", make_steps);

}  // namespace

Steps::Steps(const Graph& graph, const double df)
    : Intrinsic(graph, false),
      exponent_((df + 1) / 2 * effective_resistance(layout().graph)) {}

void Steps::assemble(const Shape& shape, Precision& precision) const {
  Intrinsic::assemble(shape, precision);
  set_weights(exponent_, precision);
}

void Steps::set_weights(const Vector& weight, Precision& precision) const {
  const Adjacency& adjacency = layout().adjacency;
  precision.weight = gather(weight, adjacency.edge);
  for (int j = 0; j < size(); ++j) {
    if (adjacency.degree(j) == 0) continue;
    precision.diagonal[j] =
        precision.weight.segment(adjacency.start[j], adjacency.degree(j)).sum();
  }
}

Vector Steps::half_squared_differences(const Vector& u) const {
  const std::vector<Edge>& edges = layout().graph.edges;
  Vector result(count(edges));
  for (int e = 0; e < count(edges); ++e) result[e] = u[edges[e].from] - u[edges[e].to];
  return result.cwiseAbs2() / 2;
}

double Steps::level_quadratic(const Vector& u) const {
  const Vector sums = component_sums(u);
  double total = 0;
  for (int c = 0; c < count(sums); ++c) {
    total += std::pow(sums[c] / layout().component_size[c], 2);
  }
  return total;
}

}  // namespace lcar
