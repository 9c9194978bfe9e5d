#include "elicit/shrinking_precision.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "math/ordering.h"
#include "math/selected_inverse.h"

namespace lcar {
namespace {

// How the inverse is followed. Each removal shows the error in one ratio.
struct Following {
  double negligible = 0;  // A change this small is left out.
  double trusted = 0;     // A larger error than this brings a new start.
  double doubt = 0;
};

// Rough ratios are much cheaper, unless so many scores nearly tie that the exact ones
// take more than a few solves a removal.
constexpr Following kRoughly{1e-8, 1e-6, 1e-5};
constexpr Following kClosely{1e-11, 1e-10, 0};
constexpr int kSolvesPerRemoval = 8;
constexpr int kSolvesInHand = 1000;

const Following& following(const bool closely) { return closely ? kClosely : kRoughly; }

}  // namespace

ShrinkingPrecision::ShrinkingPrecision(const Graph& graph, const double epsilon,
                                       HelperThread& helper)
    : adjacency_(graph),
      place_(graph.edges.size()),
      epsilon_(epsilon),
      refresh_period_(std::max(64, count(graph.edges) / 16)),
      solves_left_(kSolvesInHand),
      diagonal_(degrees(graph).array() + epsilon),
      diagonal_change_(Vector::Zero(graph.size)),
      nodes_(graph.size),
      scaled_(graph.size),
      helper_(helper) {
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

inline double ShrinkingPrecision::ratio(const Node& k, const Node& j,
                                        const double covariance) {
  const auto [vk, dk] = k;
  const auto [vj, dj] = j;
  return (1 + dk * vk + covariance) * (1 + dj * vj + covariance) -
         (vj + dk * covariance) * (vk + dj * covariance);
}

inline double ShrinkingPrecision::ratio(const Link& link) const {
  return ratio(nodes_[link.earlier], nodes_[link.later], link.covariance);
}

double ShrinkingPrecision::doubt() const { return following(closely_).doubt; }

double ShrinkingPrecision::exact_ratio(const int c) {
  --solves_left_;
  const Link& link = tracked_[c];
  const Eigen::Matrix2d block = factor_.inverse_at({link.earlier, link.later});
  return ratio({block(0, 0), nodes_[link.earlier].diagonal_change},
               {block(1, 1), nodes_[link.later].diagonal_change}, block(0, 1));
}

// The change is a sum of outer products. The positive one is added first, so that the
// matrix stays positive definite.
bool ShrinkingPrecision::remove(const int c, const Vector& alarm) {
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
  solves_left_ = std::min(solves_left_ + kSolvesPerRemoval, kSolvesInHand);
  const bool too_rough = solves_left_ < 0 && !std::exchange(closely_, true);
  // The ratio is large when a piece of the map first joins the global effect. Its
  // variances then fall by that factor, but their errors do not.
  const double error =
      std::max(ratio, 1.0) * (std::abs(tracked_[c].ratio / ratio - 1) +
                              ratio * std::numeric_limits<double>::epsilon());
  if (too_rough || !(error < following(closely_).trusted) ||
      ++since_refresh_ == refresh_period_) {
    refresh();
    return false;
  }
  const Eigen::Matrix2d scales = Eigen::Vector2d(1 / scale, -1 / scale).asDiagonal();
  update_inverse((scales - factor_.inverse_form()).inverse(), alarm);
  return true;
}

// Woodbury: the inverse has lost G gain G', where G is the new inverse times the changes.
// The global effect makes G fade with distance from the edge.
[[gnu::flatten]] void ShrinkingPrecision::update_inverse(const Eigen::Matrix2d& gain,
                                                         const Vector& alarm) {
  const Eigen::Array2d first = gain.col(0);
  const Eigen::Array2d second = gain.col(1);
  for (Alarmed& own : alarmed_) own.candidates.clear();
  const double floor = std::sqrt(following(closely_).negligible /
                                 std::max(gain.cwiseAbs().maxCoeff(), 1.0));
  const auto update_node = [&](const int j) {
    const Eigen::Array2d own = factor_.solution(j);
    scaled_[j] = own[0] * first + own[1] * second;
    nodes_[j].variance -= (scaled_[j] * own).sum();
  };
  const auto update_links = [&](const std::vector<Range>& runs, const int worker) {
    const Eigen::Array2d* scaled = scaled_.data();
    const Eigen::Array2d* solution = &factor_.solution(0);
    const double* limit = alarm.data();
    Link* const all = tracked_.data();
    for (const Range rows : runs) {
      for (int c = start_[rows.begin], end = start_[rows.end]; c < end; ++c) {
        Link& link = all[c];
        link.covariance -= (scaled[link.earlier] * solution[link.later]).sum();
        link.ratio = ratio(link);
        if (link.ratio > limit[c]) alarmed_[worker].candidates.push_back(c);
      }
    }
  };
  factor_.solve_near(floor, helper_, update_node, update_links);
}

// With w the links to the global effect, Q 1 = w + epsilon 1. The Schur complement
// 1'w + epsilon - w' Q^-1 w is therefore epsilon (1 + n - epsilon 1' Q^-1 1).
double ShrinkingPrecision::extended_log_det() const {
  const double size = count(diagonal_);
  return log_det_ + std::log(epsilon_ * (1 + size - epsilon_ * factor_.inverse_sum()));
}

}  // namespace lcar
