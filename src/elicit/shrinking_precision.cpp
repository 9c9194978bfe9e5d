#include "elicit/shrinking_precision.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/selected_inverse.h"

namespace lcar {

ShrinkingPrecision::ShrinkingPrecision(const Graph& graph, const double epsilon)
    : epsilon_(epsilon),
      refresh_period_(std::max(64, count(graph.edges) / 64)),
      diagonal_(degrees(graph).array() + epsilon),
      diagonal_change_(Vector::Zero(graph.size)),
      variance_(graph.size),
      columns_(2, graph.size) {
  for (const Edge& edge : graph.edges) candidates_.push_back({count(candidates_), edge});
  refresh();
}

// Starts again from a new factorisation. That clears the rounding error of the
// updates, and the factor shrinks with the graph.
void ShrinkingPrecision::refresh() {
  std::vector<Edge> edges;
  edges.reserve(candidates_.size());
  for (const Candidate& candidate : candidates_) edges.push_back(candidate.ends);
  SparseCholesky cholesky(count(diagonal_), edges);
  cholesky.factorise(diagonal_, Vector::Constant(count(edges), -1));
  log_det_ = cholesky.log_det();
  inverse_sum_ = cholesky.solve(Vector::Ones(diagonal_.size())).sum();
  factor_ = UpdatableFactor(cholesky.factor());
  const SelectedInverse inverse(cholesky.factor());
  for (int j = 0; j < count(variance_); ++j) variance_[j] = inverse(j, j);
  covariance_.clear();
  for (const Edge& edge : edges) covariance_.push_back(inverse(edge.from, edge.to));
  since_refresh_ = 0;
}

void ShrinkingPrecision::remove(const int c) {
  const auto [k, j] = candidates_[c].ends;
  const Edge placed{factor_.position(k), factor_.position(j)};
  const double tracked_ratio = determinant_ratio(c);
  candidates_.erase(candidates_.begin() + c);
  covariance_.erase(covariance_.begin() + c);

  factor_.invert_at(placed, solved_);
  Eigen::Matrix2d change;
  change << diagonal_change_[k], 1, 1, diagonal_change_[j];
  Eigen::Matrix2d block;
  block << solved_.col(placed.from), solved_.col(placed.to);
  const Eigen::Matrix2d capacitance = Eigen::Matrix2d::Identity() + change * block;
  const double ratio = capacitance.determinant();
  log_det_ += std::log(ratio);
  update_inverse(capacitance.inverse() * change);

  for (const int node : {k, j}) {
    if (diagonal_change_[node] == 0) factor_.add_diagonal(factor_.position(node));
    diagonal_[node] += std::exchange(diagonal_change_[node], -1.0);
  }
  factor_.subtract_edge(placed);

  const bool drifted = !(std::abs(tracked_ratio / ratio - 1) < 1e-10);
  if (drifted || ++since_refresh_ == refresh_period_) refresh();
}

// Woodbury: the inverse loses C' gain C, where C holds its two columns at the edge.
// The products are written out because compilers do not inline Eigen's here.
void ShrinkingPrecision::update_inverse(const Eigen::Matrix2d& gain) {
  const double first = gain(0, 0);
  const double cross = gain(0, 1);
  const double second = gain(1, 1);
  const auto product = [=](const double* a, const double* b) {
    return a[0] * (first * b[0] + cross * b[1]) + a[1] * (cross * b[0] + second * b[1]);
  };
  const double* columns = columns_.data();
  for (int j = 0; j < count(variance_); ++j) {
    columns_.col(j) = solved_.col(factor_.position(j));
    variance_[j] -= product(columns + 2 * j, columns + 2 * j);
  }
  double* covariance = covariance_.data();
  for (const Candidate& candidate : candidates_) {
    *covariance++ -=
        product(columns + 2 * candidate.ends.from, columns + 2 * candidate.ends.to);
  }
  const Eigen::Vector2d total = columns_.rowwise().sum();
  inverse_sum_ -= total.dot(gain * total);
}

// With w the links to the global effect, Q 1 = w + epsilon 1. The Schur complement
// 1'w + epsilon - w' Q^-1 w is therefore epsilon (1 + n - epsilon 1' Q^-1 1).
double ShrinkingPrecision::extended_log_det() const {
  const double size = count(diagonal_);
  return log_det_ + std::log(epsilon_ * (1 + size - epsilon_ * inverse_sum_));
}

}  // namespace lcar
