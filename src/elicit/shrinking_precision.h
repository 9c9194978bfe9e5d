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
  // `helper` must outlive this.
  ShrinkingPrecision(const Graph& graph, double epsilon, HelperThread& helper);

  // Candidates are numbered from 0 to places() - 1, with gaps where edges have gone.
  int places() const { return count(candidates_); }
  bool is_left(const int c) const { return place_[candidates_[c].index] >= 0; }
  const Candidate& candidate(const int c) const { return candidates_[c]; }

  // Calls visit(c) for each candidate that is left at a node.
  template <typename Visit>
  void visit_at(const int node, const Visit& visit) const {
    for (int a = adjacency_.start[node]; a < adjacency_.start[node + 1]; ++a) {
      if (const int c = place_[adjacency_.edge[a]]; c >= 0) visit(c);
    }
  }

  // The change in Q[node, node] if one of the node's edges goes: 0 or -1.
  double diagonal_change(const int node) const { return diagonal_change_[node]; }

  // The factor by which |Q| changes if candidate c is removed. Changes from far away are
  // left out, so its logarithm may be off by doubt(). The exact one costs a solve.
  double determinant_ratio(const int c) const { return tracked_[c].ratio; }
  double doubt() const;
  double exact_ratio(int c);

  // Returns whether the candidates keep their numbers. If so, visit_alarmed() gives those
  // whose ratio has changed, and is above their `alarm`.
  bool remove(int c, const Vector& alarm);
  template <typename Visit>
  void visit_alarmed(const Visit& visit) const {
    for (const Alarmed& own : alarmed_) {
      for (const int c : own.candidates) visit(c);
    }
  }

  // The log-determinant of the whole (n + 1) x (n + 1) precision.
  double extended_log_det() const;

 private:
  // These two are in the factor's numbering.
  struct Node {
    double variance = 0;
    double diagonal_change = 0;
  };
  struct Link {
    int earlier = 0;
    int later = 0;
    double covariance = 0;
    double ratio = 0;
  };
  struct alignas(64) Alarmed {
    Indices candidates;
  };

  void refresh();
  static double ratio(const Node& k, const Node& j, double covariance);
  double ratio(const Link& link) const;
  void update_inverse(const Eigen::Matrix2d& gain, const Vector& alarm);

  Adjacency adjacency_;
  Indices place_;  // By edge: its number as a candidate, or -1.
  double epsilon_;
  int refresh_period_;
  int since_refresh_ = 0;
  int solves_left_;  // For exact ratios.
  bool closely_ = false;
  Vector diagonal_;
  Vector diagonal_change_;
  double log_det_ = 0;
  UpdatableFactor factor_;
  std::vector<Node> nodes_;
  std::vector<Eigen::Array2d> scaled_;  // Scratch, by node.
  // Sorted by their earlier end in the factor, whose own begin at start_.
  std::vector<Candidate> candidates_;
  std::vector<Link> tracked_;
  Indices start_;
  std::array<Alarmed, HelperThread::kWorkers> alarmed_;
  HelperThread& helper_;
};

}  // namespace lcar

#endif  // LCAR_ELICIT_SHRINKING_PRECISION_H_
