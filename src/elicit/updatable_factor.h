// A sparse Cholesky factor that follows changes to one edge of its matrix.
#ifndef LCAR_ELICIT_UPDATABLE_FACTOR_H_
#define LCAR_ELICIT_UPDATABLE_FACTOR_H_

#include <algorithm>

#include "math/sparse_cholesky.h"

namespace lcar {

// Works in the factor's own numbering: use position() to find a row of the matrix A.
//
// A change is one or two calls of add_outer(), and then one of solve_near(). The two
// vectors are the columns of V, and any that was not given is zero.
class UpdatableFactor {
 public:
  UpdatableFactor() = default;
  explicit UpdatableFactor(Factor factor);

  int position(const int node) const { return factor_.position[node]; }

  // Adds scale v v' to A, where v is 1 at edge.from and `other` at edge.to, and makes v a
  // column of V. The edge must be in the pattern. Returns the factor by which |A| grows.
  double add_outer(int column, Edge edge, double other, double scale);

  double inverse_sum() const { return inverse_sum_; }  // 1' A^-1 1.
  Eigen::Matrix2d inverse_form() const;                // V' A^-1 V.

  // Solves for A^-1 V, and calls visit(j) once row j is known, as are those of its later
  // neighbours. Rows are skipped if all are below `negligible`. That needs a diagonally
  // dominant A, in which no part of a solution exceeds the values around it.
  template <typename Visit>
  void solve_near(double negligible, const Visit& visit);
  const Eigen::Array2d& solution(const int j) const { return solution_[j]; }

 private:
  int parent(int column) const;

  Factor factor_;
  Indices children_;  // By parent.
  Indices child_start_;
  Vector work_;  // Zero between calls.
  Vector ones_;  // L^-1 1.
  double inverse_sum_ = 0;

  // L^-1 V, which is zero but on one path up the elimination tree.
  std::vector<Eigen::Array2d> forward_;
  Indices path_;
  std::vector<Eigen::Array2d> solution_;
  Indices pending_;
};

template <typename Visit>
void UpdatableFactor::solve_near(const double negligible, const Visit& visit) {
  const int* row = factor_.row.data();
  const double* value = factor_.value.data();
  Eigen::Array2d* const solution = solution_.data();
  const auto matters = [=](const int j) {
    return solution[j].abs().maxCoeff() > negligible;
  };
  const auto solve = [&](const int j, const Eigen::Array2d& right, const int on_path) {
    Eigen::Array2d even = right;
    Eigen::Array2d odd = Eigen::Array2d::Zero();
    const int begin = factor_.start[j];
    const int end = factor_.start[j + 1];
    int a = end - 1;
    for (; a > begin; a -= 2) {
      even -= value[a] * solution[row[a]];
      odd -= value[a - 1] * solution[row[a - 1]];
    }
    if (a == begin) even -= value[a] * solution[row[a]];
    solution[j] = even + odd;
    if (!matters(j) && std::none_of(row + begin, row + end, matters)) return;
    visit(j);
    for (int c = child_start_[j]; c < child_start_[j + 1]; ++c) {
      if (children_[c] != on_path) pending_.push_back(children_[c]);
    }
  };
  for (int k = count(path_) - 1; k >= 0; --k) {
    const int j = path_[k];
    solve(j, forward_[j] / factor_.pivot[j], k > 0 ? path_[k - 1] : -1);
    forward_[j].setZero();
  }
  while (!pending_.empty()) {
    const int j = pending_.back();
    pending_.pop_back();
    solve(j, Eigen::Array2d::Zero(), -1);
  }
}

}  // namespace lcar

#endif  // LCAR_ELICIT_UPDATABLE_FACTOR_H_
