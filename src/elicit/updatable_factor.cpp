#include "elicit/updatable_factor.h"

#include <utility>

#include "math/ordering.h"

namespace lcar {

UpdatableFactor::UpdatableFactor(Factor factor)
    : factor_(std::move(factor)),
      work_(Vector::Zero(factor_.pivot.size())),
      ones_(Vector::Ones(work_.size())),
      forward_(work_.size(), Eigen::Array2d::Zero()),
      solution_(forward_) {
  const int size = count(work_);
  constexpr int kLeast = 32;   // Fewer rows are not worth handing over,
  constexpr int kMost = 4096;  // and more would leave one worker with too much.
  Indices parents(size);
  Indices rows(size + 1, 1);
  for (int j = 0; j < size; ++j) {
    parents[j] = parent(j) < 0 ? size : parent(j);
    rows[parents[j]] += rows[j];
    is_branch_.push_back(static_cast<char>(rows[j] >= kLeast && rows[j] <= kMost));
    for (int a = factor_.start[j]; a < factor_.start[j + 1]; ++a) {
      ones_[factor_.row[a]] -= factor_.value[a] * ones_[j];
    }
  }
  child_start_ = group_starts(parents, size + 1);
  children_ = order_by_group(parents, child_start_);
  inverse_sum_ = ones_.cwiseAbs2().cwiseQuotient(factor_.pivot).sum();
}

// The next column up the elimination tree, or -1 at a root.
int UpdatableFactor::parent(const int column) const {
  const int first = factor_.start[column];
  return first < factor_.start[column + 1] ? factor_.row[first] : -1;
}

// Method C1 of Gill, Golub, Murray & Saunders (1974), along the elimination tree. It
// multiplies L by a matrix with w[i] gain[j] below its diagonal, whose inverse keeps the
// forward solves up to date.
double UpdatableFactor::add_outer(const int column, const Edge edge, const double other,
                                  const double scale) {
  constexpr double kLostInRounding = 1e-17;
  Factor& f = factor_;
  const int* row = f.row.data();
  double* value = f.value.data();
  double* work = work_.data();
  work[edge.from] = 1;
  work[edge.to] = other;
  double left = scale;
  double ones_sum = 0;
  double inverse_change = 0;
  Eigen::Array2d forward_sum = Eigen::Array2d::Zero();
  path_.clear();
  for (int j = std::min(edge.from, edge.to); j >= 0; j = parent(j)) {
    path_.push_back(j);
    const double w = std::exchange(work[j], 0.0);
    if (std::abs(w) < kLostInRounding) continue;
    const double before = f.pivot[j];
    const double pivot = f.pivot[j] += left * w * w;
    const double gain = left * w / pivot;
    left *= before / pivot;
    for (int a = f.start[j], end = f.start[j + 1]; a < end; ++a) {
      const double rest = work[row[a]] - w * value[a];
      work[row[a]] = rest;
      value[a] += gain * rest;
    }
    forward_[j][column] = w;
    forward_[j] -= w * forward_sum;
    forward_sum += gain * forward_[j];
    const double one = std::exchange(ones_[j], ones_[j] - w * ones_sum);
    ones_sum += gain * ones_[j];
    inverse_change += ones_[j] * ones_[j] / pivot - one * one / before;
  }
  inverse_sum_ += inverse_change;
  return scale / left;
}

Eigen::Matrix2d UpdatableFactor::inverse_form() const {
  Eigen::Matrix2d form = Eigen::Matrix2d::Zero();
  for (const int j : path_) {
    form += (forward_[j] / factor_.pivot[j]).matrix() * forward_[j].matrix().transpose();
  }
  return form;
}

Eigen::Matrix2d UpdatableFactor::inverse_at(const Edge edge) {
  forward_[edge.from][0] = 1;
  forward_[edge.to][1] = 1;
  path_.clear();
  for (int j = std::min(edge.from, edge.to); j >= 0; j = parent(j)) {
    path_.push_back(j);
    const Eigen::Array2d known = forward_[j];
    for (int a = factor_.start[j], end = factor_.start[j + 1]; a < end; ++a) {
      forward_[factor_.row[a]] -= factor_.value[a] * known;
    }
  }
  Eigen::Matrix2d block = inverse_form();
  for (const int j : path_) forward_[j].setZero();
  return block;
}

}  // namespace lcar
