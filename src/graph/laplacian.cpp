#include "graph/laplacian.h"

#include <algorithm>
#include <cmath>

#include "math/selected_inverse.h"

namespace lcar {
namespace {

// M = rho L + (1 - rho) I, plus 1 on the diagonal at each component's first node,
// which keeps it well conditioned up to rho = 1.
class AnchoredMatrix {
 public:
  explicit AnchoredMatrix(const Graph& graph)
      : components_(Adjacency(graph)),
        degree_(degrees(graph)),
        weight_(graph.weights()),
        cholesky_(graph.size, graph.edges) {}

  // Factorises M, and returns M^-1 1.
  Vector factorise(const double rho) {
    Vector diagonal = rho * degree_.array() + (1 - rho);
    for (const int anchor : components_.first) ++diagonal[anchor];
    cholesky_.factorise(diagonal, -rho * weight_);
    return cholesky_.solve(Vector::Ones(degree_.size()));
  }

  const Components& components() const { return components_; }
  const SparseCholesky& cholesky() const { return cholesky_; }

 private:
  Components components_;
  Vector degree_;
  Vector weight_;
  SparseCholesky cholesky_;
};

// A lower bound on L's smallest positive eigenvalue: 4 / (size x diameter) in each
// component (Mohar 1991), if no weight is below 1.
double spectral_gap_bound(const Components& components) {
  double bound = 1;
  for (int c = 0; c < count(components.size); ++c) {
    bound = std::min(bound, 2.0 / components.size[c] / std::max(components.depth[c], 1));
  }
  return bound;
}

}  // namespace

// Each component gives one factor of 1 - rho. The rest of the determinant is
// |M| times the product of M^-1 1 over the anchors. Its zeros lie below -below_ and
// above 1 + above_, and stretch() sends both stretches of the axis far from [0, 1].
LerouxLogDet::LerouxLogDet(const Graph& graph, Monitor& monitor) {
  AnchoredMatrix matrix(graph);
  components_ = count(matrix.components().first);
  below_ = 1 / (2 * degrees(graph).maxCoeff() + 1);
  above_ = spectral_gap_bound(matrix.components());
  if (graph.is_weighted()) above_ *= std::min(graph.weight.minCoeff(), 1.0);
  const auto smooth_part = [&](const double stretched) {
    monitor.check();
    const double odds = std::exp(stretched);
    const double rho = std::clamp((odds * (1 + above_) - below_) / (1 + odds), 0.0, 1.0);
    const Vector solution = matrix.factorise(rho);
    return matrix.cholesky().log_det() +
           gather(solution, matrix.components().first).array().log().sum();
  };
  smooth_part_ = Panels(Chebyshev(smooth_part, stretch(0), stretch(1), 1e-7), stretch(0),
                        stretch(1), 0.25);
}

double LerouxLogDet::stretch(const double rho) const {
  return std::log((rho + below_) / (1 - rho + above_));
}

double LerouxLogDet::operator()(const double rho) const {
  return components_ * std::log(1 - rho) + smooth_part_(stretch(rho));
}

// A field with precision M at rho = 1, less its component means, is the constrained
// intrinsic field.
Vector typical_variance(const Graph& graph) {
  AnchoredMatrix matrix(graph);
  const Vector row_sum = matrix.factorise(1);
  const SelectedInverse inverse(matrix.cholesky().factor());
  const Components& components = matrix.components();
  const Vector total = sum_by(row_sum, components.label, count(components.size));
  Vector mean_log = Vector::Zero(total.size());
  for (int j = 0; j < graph.size; ++j) {
    const int c = components.label[j];
    const double size = components.size[c];
    if (size == 1) continue;
    const double variance = inverse(j, j) - (2 * row_sum[j] - total[c] / size) / size;
    mean_log[c] += std::log(variance) / size;
  }
  return gather(mean_log, components.label).array().exp();
}

Vector effective_resistance(const Graph& graph) {
  AnchoredMatrix matrix(graph);
  matrix.factorise(1);
  const SelectedInverse inverse(matrix.cholesky().factor());
  Vector resistance(count(graph.edges));
  for (int e = 0; e < count(graph.edges); ++e) {
    const auto [i, j] = graph.edges[e];
    resistance[e] = inverse(i, i) + inverse(j, j) - 2 * inverse(i, j);
  }
  return resistance;
}

}  // namespace lcar
