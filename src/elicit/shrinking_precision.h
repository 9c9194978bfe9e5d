// The LCAR precision as its edges are removed one by one.
#ifndef LCAR_ELICIT_SHRINKING_PRECISION_H_
#define LCAR_ELICIT_SHRINKING_PRECISION_H_

#include "elicit/updatable_factor.h"
#include "graph/graph.h"

namespace lcar {

// An edge that is still in the graph.
struct Candidate {
  int index = 0;  // In Graph::edges.
  Edge ends;
};

// Q, the leading n x n block of the extended precision (equation 3.2), with the
// entries of its inverse on the diagonal and at each remaining edge.
//
// Removing an edge adds 1 to Q at its two off-diagonal places. An end that has lost
// an edge before loses 1 on the diagonal; any other end gains its link to the global
// effect, and keeps its diagonal.
class ShrinkingPrecision {
 public:
  ShrinkingPrecision(const Graph& graph, double epsilon);

  // The remaining edges, in their original order.
  const std::vector<Candidate>& candidates() const { return candidates_; }

  // The change in Q[node, node] if one of the node's edges goes: 0 or -1.
  double diagonal_change(const int node) const { return diagonal_change_[node]; }

  // The factor by which |Q| changes if candidate c is removed.
  double determinant_ratio(const int c) const {
    const auto [k, j] = candidates_[c].ends;
    const double dk = diagonal_change_[k];
    const double dj = diagonal_change_[j];
    const double between = covariance_[c];
    return (1 + dk * variance_[k] + between) * (1 + dj * variance_[j] + between) -
           (variance_[j] + dk * between) * (variance_[k] + dj * between);
  }

  void remove(int c);

  // The log-determinant of the whole (n + 1) x (n + 1) precision.
  double extended_log_det() const;

 private:
  void refresh();
  void update_inverse(const Eigen::Matrix2d& gain);

  double epsilon_;
  int refresh_period_;
  int since_refresh_ = 0;
  std::vector<Candidate> candidates_;
  Vector diagonal_;
  Vector diagonal_change_;
  Vector variance_;
  std::vector<double> covariance_;  // By candidate.
  double log_det_ = 0;
  double inverse_sum_ = 0;  // 1' Q^-1 1.
  UpdatableFactor factor_;
  ColumnPair solved_;
  ColumnPair columns_;
};

}  // namespace lcar

#endif  // LCAR_ELICIT_SHRINKING_PRECISION_H_
