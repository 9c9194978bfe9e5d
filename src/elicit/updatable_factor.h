// A sparse Cholesky factor that follows changes to one edge of its matrix.
#ifndef LCAR_ELICIT_UPDATABLE_FACTOR_H_
#define LCAR_ELICIT_UPDATABLE_FACTOR_H_

#include <algorithm>
#include <array>

#include "math/helper_thread.h"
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
  // The rows and columns of A^-1 at an edge of the pattern. Not during a change.
  Eigen::Matrix2d inverse_at(Edge edge);

  // Solves for A^-1 V, and calls visit(j) once row j is known, as are those of its later
  // neighbours. Rows are skipped if all are below `negligible`. That needs a diagonally
  // dominant A, in which no part of a solution exceeds the values around it.
  //
  // The helper thread shares the branches of the elimination tree. After each piece of
  // work comes a call of conclude(runs of the rows that it visited, worker).
  template <typename Visit, typename Conclude>
  void solve_near(double negligible, HelperThread& helper, const Visit& visit,
                  const Conclude& conclude);
  const Eigen::Array2d& solution(const int j) const { return solution_[j]; }

 private:
  // A worker's way down the elimination tree.
  struct alignas(64) Descent {
    Indices pending;
    std::vector<Range> runs;

    void record(const int j) {
      if (runs.empty() || runs.back().begin != j + 1) runs.push_back({j, j + 1});
      runs.back().begin = j;
    }
  };

  int parent(int column) const;
  bool solve_row(int j, const Eigen::Array2d& right, double negligible);

  Factor factor_;
  Indices children_;  // By parent.
  Indices child_start_;
  // Whether a row and those below it are the right size for one of the helper's jobs.
  std::vector<char> is_branch_;
  Vector work_;  // Zero between calls.
  Vector ones_;  // L^-1 1.
  double inverse_sum_ = 0;

  // L^-1 V, which is zero but on one path up the elimination tree.
  std::vector<Eigen::Array2d> forward_;
  Indices path_;
  std::vector<Eigen::Array2d> solution_;
  std::array<Descent, HelperThread::kWorkers> descents_;
};

// Returns whether the row matters.
inline bool UpdatableFactor::solve_row(const int j, const Eigen::Array2d& right,
                                       const double negligible) {
  const int* row = factor_.row.data();
  const double* value = factor_.value.data();
  Eigen::Array2d* const solution = solution_.data();
  const auto matters = [=](const int k) {
    return solution[k].abs().maxCoeff() > negligible;
  };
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
  return matters(j) || std::any_of(row + begin, row + end, matters);
}

template <typename Visit, typename Conclude>
void UpdatableFactor::solve_near(const double negligible, HelperThread& helper,
                                 const Visit& visit, const Conclude& conclude) {
  const auto descend = [&](Descent& descent, const auto& route) {
    while (!descent.pending.empty()) {
      const int j = descent.pending.back();
      descent.pending.pop_back();
      if (!solve_row(j, Eigen::Array2d::Zero(), negligible)) continue;
      visit(j);
      descent.record(j);
      for (int c = child_start_[j]; c < child_start_[j + 1]; ++c) route(children_[c]);
    }
  };
  const HelperThread::Job solve_branch = [&](const int root, const int worker)
      __attribute__((flatten)) {
    Descent& descent = descents_[worker];
    descent.runs.clear();
    descent.pending.push_back(root);
    descend(descent, [&](const int j) { descent.pending.push_back(j); });
    conclude(descent.runs, worker);
  };
  Descent& trunk = descents_[0];
  const auto route = [&](const int j) {
    if (is_branch_[j] != 0) {
      helper.offer(j);
    } else {
      trunk.pending.push_back(j);
    }
  };
  helper.share(solve_branch, [&] {
    trunk.runs.clear();
    for (int k = count(path_) - 1; k >= 0; --k) {
      const int j = path_[k];
      const bool matters = solve_row(j, forward_[j] / factor_.pivot[j], negligible);
      forward_[j].setZero();
      if (!matters) continue;
      visit(j);
      trunk.record(j);
      for (int c = child_start_[j]; c < child_start_[j + 1]; ++c) {
        if (k == 0 || children_[c] != path_[k - 1]) route(children_[c]);
      }
    }
    descend(trunk, route);
    conclude(trunk.runs, 0);
  });
}

}  // namespace lcar

#endif  // LCAR_ELICIT_UPDATABLE_FACTOR_H_
