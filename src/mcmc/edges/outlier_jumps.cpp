#include "mcmc/edges/outlier_jumps.h"

#include <cmath>

namespace lcar {
namespace {

// One area's step, given its total effect and the other areas' steps.
struct Outlier {
  // Half are normal about the total, and half are Cauchy about a neighbour's step.
  double propose(Rng& rng) const {
    if (rng.index(2) == 0) return total + nugget_sd * rng.normal();
    const int chosen = adjacency.start[node] + rng.index(adjacency.degree(node));
    return steps[adjacency.neighbour[chosen]] + scale * rng.normal() / rng.normal();
  }

  // The log of its density over the proposal's, but for the component's level.
  double log_weight(const double step, const Vector& exponent) const {
    const double squared_nugget = std::pow((total - step) / nugget_sd, 2);
    double log_density = -squared_nugget / 2;
    double near_neighbours = 0;
    for (int a = adjacency.start[node]; a < adjacency.start[node + 1]; ++a) {
      const double rate = 1 + std::pow((step - steps[adjacency.neighbour[a]]) / scale, 2);
      log_density -= exponent[adjacency.edge[a]] * std::log(rate);
      near_neighbours += 1 / rate;
    }
    const double near_total =
        std::exp(-squared_nugget / 2) / std::sqrt(2 * kPi) / nugget_sd;
    return log_density -
           std::log(near_total +
                    near_neighbours / (kPi * scale * adjacency.degree(node)));
  }

  const Adjacency& adjacency;
  const Vector& steps;
  double scale;  // Of an edge's difference.
  double nugget_sd;
  int node = 0;
  double total = 0;
};

}  // namespace

void jump_outliers(const Steps& steps, const double least, TermState& effects, Rng& rng) {
  const Layout& layout = steps.layout();
  const double variance = effects.hyper.smooth.value;
  Vector& smooth = effects.smooth;
  Outlier area{layout.adjacency, smooth, std::sqrt(2 * variance),
               std::sqrt(effects.hyper.nugget.value)};
  Vector sums = steps.component_sums(smooth);
  Vector around(kMaxBlock);
  for (const Block& block : layout.blocks) {
    layout.sum_neighbours(smooth, block.nodes, around.head(block.nodes.size()));
    for (const auto& [nodes, component] : block.runs) {
      const double level_variance =
          variance * std::pow(layout.component_size[component], 2);
      for (int j = nodes.begin; j < nodes.end; ++j) {
        area.node = j;
        area.total = smooth[j] + effects.nugget[j];
        const int degree = layout.adjacency.degree(j);
        const double gap = degree * area.total - around[j - block.nodes.begin];
        if (!(std::abs(gap) > degree * least * area.nugget_sd)) continue;
        const double proposed = area.propose(rng);
        const double change = proposed - smooth[j];
        const double log_ratio = area.log_weight(proposed, steps.exponent()) -
                                 area.log_weight(smooth[j], steps.exponent()) -
                                 change * (sums[component] + change / 2) / level_variance;
        if (!rng.accept(log_ratio)) continue;
        sums[component] += change;
        smooth[j] = proposed;
        effects.nugget[j] -= change;
      }
    }
  }
}

}  // namespace lcar
