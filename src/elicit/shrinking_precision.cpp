#include "elicit/shrinking_precision.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "math/ordering.h"
#include "math/selected_inverse.h"

namespace lcar {

ShrinkingPrecision::ShrinkingPrecision(const Graph& graph, const double epsilon)
    : adjacency_(graph),
      place_(graph.edges.size()),
      epsilon_(epsilon),
      refresh_period_(std::max(64, count(graph.edges) / 32)),
      diagonal_(degrees(graph).array() + epsilon),
      diagonal_change_(Vector::Zero(graph.size)),
      nodes_(graph.size),
      scaled_(graph.size) {
  for (const Edge& edge : graph.edges) candidates_.push_back({count(candidates_), edge});
  refresh();
}

// Starts again from a new factorisation. That clears the rounding error of the
// updates, and the factor shrinks with the graph.
void ShrinkingPrecision::refresh() {
  std::vector<Candidate> left;
  std::vector<Edge> edges;
  for (int c = 0; c < places(); ++c) {
    if (is_left(c)) edges.push_back(left.emplace_back(candidates_[c]).ends);
  }
  const int size = count(diagonal_);
  SparseCholesky cholesky(size, edges);
  cholesky.factorise(diagonal_, Vector::Constant(count(edges), -1));
  log_det_ = cholesky.log_det();
  factor_ = UpdatableFactor(cholesky.factor());
  const SelectedInverse inverse(cholesky.factor());
  for (int j = 0; j < size; ++j) {
    nodes_[factor_.position(j)] = {inverse(j, j), diagonal_change_[j]};
  }
  Indices earlier;
  earlier.reserve(edges.size());
  for (const auto& [k, j] : edges) {
    earlier.push_back(std::min(factor_.position(k), factor_.position(j)));
  }
  start_ = group_starts(earlier, size);
  candidates_.clear();
  tracked_.clear();
  for (const int e : order_by_group(earlier, start_)) {
    const auto [k, j] = candidates_.emplace_back(left[e]).ends;
    place_[left[e].index] = count(tracked_);
    Link link{earlier[e], std::max(factor_.position(k), factor_.position(j)),
              inverse(k, j)};
    link.ratio = ratio(link);
    tracked_.push_back(link);
  }
  since_refresh_ = 0;
}

inline double ShrinkingPrecision::ratio(const Link& link) const {
  const auto [vk, dk] = nodes_[link.earlier];
  const auto [vj, dj] = nodes_[link.later];
  const double between = link.covariance;
  return (1 + dk * vk + between) * (1 + dj * vj + between) -
         (vj + dk * between) * (vk + dj * between);
}

// The change is a sum of outer products. The positive one is added first, so that the
// matrix stays positive definite.
bool ShrinkingPrecision::remove(const int c) {
  auto [k, j] = candidates_[c].ends;
  if (diagonal_change_[k] != 0) std::swap(k, j);
  const Edge placed{factor_.position(k), factor_.position(j)};
  const bool both_new = diagonal_change_[j] == 0;
  const double scale = both_new ? 0.5 : 1;
  double ratio = 1;
  if (diagonal_change_[k] == 0) {
    ratio = factor_.add_outer(0, placed, both_new ? 1 : 0, scale);
  }
  ratio *= factor_.add_outer(1, placed, -1, -scale);
  log_det_ += std::log(ratio);
  for (const int node : {k, j}) {
    diagonal_[node] += std::exchange(diagonal_change_[node], -1.0);
    nodes_[factor_.position(node)].diagonal_change = -1;
  }
  place_[candidates_[c].index] = -1;
  if (!(std::abs(tracked_[c].ratio / ratio - 1) < 1e-10) ||
      ++since_refresh_ == refresh_period_) {
    refresh();
    return false;
  }
  const Eigen::Matrix2d scales = Eigen::Vector2d(1 / scale, -1 / scale).asDiagonal();
  update_inverse((scales - factor_.inverse_form()).inverse());
  return true;
}

// Woodbury: the inverse has lost G gain G', where G is the new inverse times the changes.
// The global effect makes G fade with distance from the edge.
[[gnu::flatten]] void ShrinkingPrecision::update_inverse(const Eigen::Matrix2d& gain) {
  constexpr double kNegligible = 1e-11;
  const Eigen::Array2d first = gain.col(0);
  const Eigen::Array2d second = gain.col(1);
  touched_.clear();
  const double floor = std::sqrt(kNegligible / std::max(gain.cwiseAbs().maxCoeff(), 1.0));
  Range run;
  factor_.solve_near(floor, [&](const int j) {
    const Eigen::Array2d own = factor_.solution(j);
    scaled_[j] = own[0] * first + own[1] * second;
    nodes_[j].variance -= (scaled_[j] * own).sum();
    if (run.begin != start_[j + 1]) {
      touched_.push_back(run);
      run.end = start_[j + 1];
    }
    run.begin = start_[j];
  });
  touched_.push_back(run);
  const Eigen::Array2d* scaled = scaled_.data();
  const Eigen::Array2d* solution = &factor_.solution(0);
  Link* const all = tracked_.data();
  for (const Range links : touched_) {
    for (Link* link = all + links.begin; link != all + links.end; ++link) {
      link->covariance -= (scaled[link->earlier] * solution[link->later]).sum();
      link->ratio = ratio(*link);
    }
  }
}

// With w the links to the global effect, Q 1 = w + epsilon 1. The Schur complement
// 1'w + epsilon - w' Q^-1 w is therefore epsilon (1 + n - epsilon 1' Q^-1 1).
double ShrinkingPrecision::extended_log_det() const {
  const double size = count(diagonal_);
  return log_det_ + std::log(epsilon_ * (1 + size - epsilon_ * factor_.inverse_sum()));
}

}  // namespace lcar
