#include "model/steps.h"

#include "graph/laplacian.h"
#include "math/exp.h"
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

Steps::Gaps Steps::gaps(const Vector& u) const {
  const std::vector<Edge>& edges = layout().graph.edges;
  Gaps result{Eigen::ArrayXd(count(edges))};
  for (int e = 0; e < count(edges); ++e) {
    const double difference = u[edges[e].from] - u[edges[e].to];
    result.squares[e] = difference * difference / 2;
  }
  const Vector sums = component_sums(u);
  for (int c = 0; c < count(sums); ++c) {
    result.levels += std::pow(sums[c] / layout().component_size[c], 2);
  }
  return result;
}

double Steps::energy(const Gaps& gaps, const double variance) const {
  return (exponent_.array() * log_of(1 + gaps.squares * (1 / variance))).sum() +
         gaps.levels / (2 * variance);
}

Vector Steps::mean_weights(const Gaps& gaps, const double variance) const {
  return variance * exponent_.array() / (variance + gaps.squares);
}

Vector Steps::curvatures(const Gaps& gaps, const double variance) const {
  return variance * exponent_.array() * (variance - gaps.squares) /
         (variance + gaps.squares).square();
}

void Steps::draw_weights(const Gaps& gaps, const double variance, Precision& precision,
                         Rng& rng) const {
  set_weights(variance * rng.gammas(exponent_).array() / (variance + gaps.squares),
              precision);
}

}  // namespace lcar
