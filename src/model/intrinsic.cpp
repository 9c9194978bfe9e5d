#include "model/intrinsic.h"

#include "graph/extend.h"
#include "graph/laplacian.h"
#include "model/registry.h"

namespace lcar {
namespace {

// The level of a component of up to this many nodes is written into the sparse part.
constexpr int kSmallComponent = 16;

std::unique_ptr<const Structure> make_intrinsic(const StructureSpec& spec,
                                                Monitor& /*monitor*/) {
  return std::make_unique<Intrinsic>(spec.graph, spec.has("scaled"));
}

const Registration kIntrinsic("intrinsic", make_intrinsic);

std::unique_ptr<const Structure> make_extended(const StructureSpec& spec,
                                               Monitor& /*monitor*/) {
  const Vector& flags = spec.settings.at("removed");
  const std::vector<bool> removed(flags.data(), flags.data() + flags.size());
  return std::make_unique<Intrinsic>(extend(spec.graph, removed), false);
}

const Registration kExtended("extended", make_extended);

}  // namespace

// An island's level is its own value, so it goes on the diagonal.
Intrinsic::Intrinsic(const Graph& graph, const bool scaled)
    : Structure(Layout(graph)), scaled_(layout().graph) {
  const Graph& placed = layout().graph;
  const Vector scale = scaled ? typical_variance(placed) : Vector::Ones(size());
  const Eigen::ArrayXd degree = degrees(placed);
  precision_.diagonal = scale.array() * (degree > 0).select(degree, 1);
  if (scaled || placed.is_weighted()) {
    const Adjacency& adjacency = layout().adjacency;
    precision_.weight = gather(scale, adjacency.neighbour)
                            .cwiseProduct(gather(placed.weights(), adjacency.edge));
  }
  if (scaled) {
    if (!placed.is_weighted()) scale_ = scale;
    scaled_.weight = placed.weights();
    for (int e = 0; e < count(placed.edges); ++e)
      scaled_.weight[e] *= scale[placed.edges[e].from];
  }
  if (placed.edges.empty()) return;
  precision_.level.resize(count(layout().component_size));
  for (Index c = 0; c < precision_.level.size(); ++c) {
    const double nodes = layout().component_size[c];
    precision_.level[c] = nodes > 1 ? 1 / (nodes * nodes) : 0;
  }
  levels_ = (precision_.level.array() > 0).select(precision_.level, 1);
  members_ = members();
}

void Intrinsic::assemble(const Shape& /*shape*/, Precision& precision) const {
  precision = precision_;
}

void Intrinsic::summarise(const Vector& u, Vector& statistics) const {
  double sum = roughness(scaled_, u);
  if (precision_.level.size() == 0) {
    sum += u.squaredNorm();
  } else {
    sum += levels_.dot(component_sums(u).cwiseAbs2());
  }
  statistics.setConstant(1, sum);
}

double Intrinsic::quadratic(const Vector& statistics, const Shape& /*shape*/) const {
  return statistics[0];
}

// The scale is one for each component, so it needs no weight for each entry.
void Intrinsic::neighbour_sums(const Precision& precision, const ConstVectorRef& u,
                               const Range nodes, VectorRef out) const {
  if (scale_.size() == 0) return Structure::neighbour_sums(precision, u, nodes, out);
  layout().sum_neighbours(u, nodes, out);
  out.array() *= part(scale_, nodes).array();
}

// The nodes of each component that has a level.
std::vector<Indices> Intrinsic::members() const {
  std::vector<Indices> nodes(precision_.level.size());
  if (nodes.empty()) return nodes;
  for (const Block& block : layout().blocks) {
    for (const Run& run : block.runs) {
      for (int j = run.nodes.begin; j < run.nodes.end; ++j) {
        nodes[run.component].push_back(j);
      }
    }
  }
  return nodes;
}

// A large component gets an anchor at its first node, which low_rank() takes back.
void Intrinsic::visit_entries(const Precision& precision,
                              const EntryVisitor& visit) const {
  Structure::visit_entries(precision, visit);
  for (int c = 0; c < count(members_); ++c) {
    const Indices& nodes = members_[c];
    if (count(nodes) > kSmallComponent) {
      visit(nodes[0], nodes[0], 1);
      continue;
    }
    for (int a = 0; a < count(nodes); ++a) {
      for (int b = 0; b <= a; ++b) visit(nodes[a], nodes[b], precision_.level[c]);
    }
  }
}

LowRank Intrinsic::low_rank() const {
  Indices large;
  for (int c = 0; c < count(members_); ++c) {
    if (count(members_[c]) > kSmallComponent) large.push_back(c);
  }
  const int rank = 2 * count(large);
  LowRank result{Matrix::Zero(size(), rank), -Matrix::Identity(rank, rank)};
  for (int k = 0; k < rank; k += 2) {
    const int c = large[k / 2];
    for (const int node : members_[c]) result.columns(node, k) = 1;
    result.columns(members_[c][0], k + 1) = 1;
    result.strength(k, k) = precision_.level[c];
  }
  return result;
}

}  // namespace lcar
