#include "elicit/updatable_factor.h"

#include <algorithm>
#include <utility>

namespace lcar {

UpdatableFactor::UpdatableFactor(Factor factor)
    : factor_(std::move(factor)), work_(Vector::Zero(factor_.pivot.size())) {}

// The next column up the elimination tree, or -1 at a root.
int UpdatableFactor::parent(const int column) const {
  const int first = factor_.start[column];
  return first < factor_.start[column + 1] ? factor_.row[first] : -1;
}

// The ends of an edge lie on one path up the tree, and the forward solve touches
// nothing else.
void UpdatableFactor::invert_at(const Edge edge, ColumnPair& out) const {
  constexpr double kNegligible = 1e-100;  // Keeps slow subnormal numbers out.
  const Factor& f = factor_;
  out.setZero(2, f.pivot.size());
  out(0, edge.from) = out(1, edge.to) = 1;
  int root = 0;
  for (int j = std::min(edge.from, edge.to); j >= 0; j = parent(j)) {
    const Eigen::Vector2d solved = out.col(j);
    for (int a = f.start[j]; a < f.start[j + 1]; ++a) {
      out.col(f.row[a]) -= f.value[a] * solved;
    }
    out.col(j) /= f.pivot[j];
    root = j;
  }
  for (int j = root; j >= 0; --j) {
    Eigen::Vector2d solved = out.col(j);
    for (int a = f.start[j + 1] - 1; a >= f.start[j]; --a) {
      solved -= f.value[a] * out.col(f.row[a]);
    }
    if (solved.cwiseAbs().sum() < kNegligible) solved.setZero();
    out.col(j) = solved;
  }
}

void UpdatableFactor::add_diagonal(const int node) {
  work_[node] = 1;
  add_outer(node, 1);
}

void UpdatableFactor::subtract_edge(const Edge edge) {
  work_[edge.from] = 1;
  work_[edge.to] = -1;
  add_outer(std::min(edge.from, edge.to), -1);
}

// Adds sign * w w', for w in work_ with no entry before `first`: method C1 of Gill,
// Golub, Murray & Saunders (1974), along the elimination tree.
void UpdatableFactor::add_outer(const int first, double sign) {
  Factor& f = factor_;
  for (int j = first; j >= 0; j = parent(j)) {
    const double w = std::exchange(work_[j], 0.0);
    const double pivot = f.pivot[j] + sign * w * w;
    const double gain = sign * w / pivot;
    sign *= std::exchange(f.pivot[j], pivot) / pivot;
    for (int a = f.start[j]; a < f.start[j + 1]; ++a) {
      work_[f.row[a]] -= w * f.value[a];
      f.value[a] += gain * work_[f.row[a]];
    }
  }
}

}  // namespace lcar
