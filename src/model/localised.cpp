#include "model/localised.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/registry.h"

namespace lcar {
namespace {

// Calls visit(area, e) for each area with neighbours, e being its first edge.
template <typename Visit>
void visit_first_edges(const Graph& graph, const Visit& visit) {
  std::vector<bool> seen(graph.size);
  for (int e = 0; e < count(graph.edges); ++e) {
    for (const int area : {graph.edges[e].from, graph.edges[e].to}) {
      if (!seen[area]) visit(area, e);
      seen[area] = true;
    }
  }
}

// The map's edges, then the links to the global effect in the order they are made.
Graph with_all_links(const Graph& graph) {
  Graph extended{graph.size + 1, graph.edges};
  visit_first_edges(graph, [&](const int area, int /*edge*/) {
    extended.edges.push_back({area, graph.size});
  });
  return extended;
}

}  // namespace

Localised::Localised(const Graph& graph, Vector log_det, const double epsilon)
    : Structure(Layout(with_all_links(graph))),
      edges_(count(graph.edges)),
      log_det_(std::move(log_det)),
      epsilon_(epsilon),
      links_(edges_ + 1),
      entries_(layout().graph.edges.size()) {
  const Adjacency& adjacency = layout().adjacency;
  for (int a = 0; a < count(adjacency.edge); ++a) {
    Edge& places = entries_[adjacency.edge[a]];
    places = {places.to, a};
  }
  // A node's entries are in the order of the edges, and end with its link.
  later_.resize(edges_);
  for (int j = 0; j < size(); ++j) {
    for (int a = adjacency.start[j]; a < adjacency.start[j + 1]; ++a) {
      const int e = adjacency.edge[a];
      if (e >= edges_) continue;
      later_[e][edge(e).from == j ? 0 : 1] = {{a + 1, adjacency.start[j + 1] - 1},
                                              a > adjacency.start[j]};
    }
  }
  visit_first_edges(graph, [&](int /*area*/, const int e) { ++links_[e + 1]; });
  std::partial_sum(links_.begin(), links_.end(), links_.begin());
}

int Localised::removed(const double shape) const { return candidate(shape); }

double Localised::with_removed(const double shape, const int edges) const {
  const double within = std::clamp(shape * (edges_ + 1) - removed(shape), 1e-6, 1 - 1e-6);
  return (edges + within) / (edges_ + 1);
}

// The degrees are rounded so that no error builds up over many switches.
void Localised::switch_edges(const Range edges, const bool active,
                             Precision& precision) const {
  for (int e = edges.begin; e < edges.end; ++e) {
    precision.weight[entries_[e].from] = precision.weight[entries_[e].to] =
        active ? 1 : 0;
    for (const int node : {edge(e).from, edge(e).to}) {
      double& diagonal = precision.diagonal[node];
      diagonal = std::round(diagonal - epsilon_) + (active ? 1 : -1) + epsilon_;
    }
  }
}

// The edges in force are one stretch of the extended list: the map's edges not yet
// removed, then the links made so far. Only its two ends move.
void Localised::assemble(const Shape& shape, Precision& precision) const {
  if (precision.diagonal.size() == 0) {
    precision.weight.setZero(count(layout().adjacency.edge));
    precision.diagonal.setConstant(size(), epsilon_);
    precision.removed = 0;
    switch_edges({0, edges_}, true, precision);
  }
  const int now = removed(shape[0]);
  const int before = std::exchange(precision.removed, now);
  const auto [fewer, more] = std::minmax(before, now);
  switch_edges({fewer, more}, now < before, precision);
  switch_edges({edges_ + links_[fewer], edges_ + links_[more]}, now > before, precision);
}

std::array<PairPrior, 2> Localised::pair_priors(const int e, const Vector& u) const {
  const int* neighbour = layout().adjacency.neighbour.data();
  // The edges come in no order of place, so what they need is fetched in advance.
  for (const int soon : {std::max(e - 8, 0), std::min(e + 8, edges_ - 1)}) {
    for (const Later& later : later_[soon])
      __builtin_prefetch(neighbour + later.entries.begin);
  }
  const double global = u[layout().position.back()];
  std::array<PairPrior, 2> priors;
  auto& [before, after] = priors;
  before.cross = -1;
  for (int end = 0; end < 2; ++end) {
    const Later& later = later_[e][end];
    const int degree = later.entries.size();
    const bool linked = later.linked;
    double sum = 0;
    for (int a = later.entries.begin; a < later.entries.end; ++a) sum += u[neighbour[a]];
    after.diagonal[end] = degree + 1 + epsilon_;
    after.pull[end] = sum + global;
    before.diagonal[end] = after.diagonal[end] + (linked ? 1 : 0);
    before.pull[end] = linked ? sum + global : sum;
    if (!linked) after.constant -= global * global / 2;
  }
  return priors;
}

double Localised::log_det(const Shape& shape) const {
  return log_det_[removed(shape[0])];
}

// Element k is the quadratic form after k removals. It is built from sums of squares
// alone, so it stays positive however small.
void Localised::summarise(const Vector& u, Vector& statistics) const {
  const auto square = [edges = layout().graph.edges.data(),
                       values = u.data()](const int e) {
    const double difference = values[edges[e].from] - values[edges[e].to];
    return difference * difference;
  };
  // First the running total over links, and then that over edges, which runs backwards.
  Vector linked(links_.back() + 1);
  double sum = linked[0] = epsilon_ * u.squaredNorm();
  for (int link = 0; link < links_.back(); ++link) {
    linked[link + 1] = sum += square(edges_ + link);
  }
  statistics.resize(edges_ + 1);
  double* out = statistics.data();
  const int* links = links_.data();
  out[edges_] = sum;
  double remaining = 0;
  for (int k = edges_ - 1; k >= 0; --k)
    out[k] = linked[links[k]] + (remaining += square(k));
}

double Localised::quadratic(const Vector& statistics, const Shape& shape) const {
  return statistics[removed(shape[0])];
}

namespace {

std::unique_ptr<const Structure> make_localised(const StructureSpec& spec,
                                                Monitor& /*monitor*/) {
  return std::make_unique<Localised>(spec.graph, spec.settings.at("log_det"),
                                     spec.number("epsilon"));
}

const Registration kLocalised("localised", make_localised);

}  // namespace

}  // namespace lcar
