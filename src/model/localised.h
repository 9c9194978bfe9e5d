// The localised CAR prior: Lee, Rushworth & Sahu (2014), equations 3.1 to 3.4.
#ifndef LCAR_MODEL_LOCALISED_H_
#define LCAR_MODEL_LOCALISED_H_

#include <array>

#include "model/structure.h"

namespace lcar {

// The prior of an edge's two ends x given the other effects, at unit variance:
// exp(constant + pull' x - x' precision x / 2).
struct PairPrior {
  Eigen::Array2d diagonal;  // Of the precision.
  double cross = 0;
  Eigen::Array2d pull;
  double constant = 0;
};

// The field has one more node than the map: the global effect, which is linked to
// every area that has lost an edge. The shape, cut into equal parts, selects how many
// edges are removed.
class Localised final : public Structure {
 public:
  // `graph` lists its edges first removed first; `log_det` is by number removed.
  Localised(const Graph& graph, Vector log_det, double epsilon);

  int shape_count() const override { return 1; }
  bool removes_edges() const override { return true; }
  int candidates() const override { return edges_ + 1; }
  Vector report(const Shape& shape) const override {
    return Vector::Constant(1, removed(shape[0]));
  }
  void assemble(const Shape& shape, Precision& precision) const override;
  double log_det(const Shape& shape) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;

  // The number of edges that a shape removes, and the shape that is as far into the part
  // of (0, 1) that removes `edges`.
  int removed(double shape) const;
  double with_removed(double shape, int edges) const;

  // The edge that is removed after `e` others, and the prior of its ends just before and
  // just after that. The constants leave out the determinant.
  Edge edge(const int e) const { return layout().graph.edges[e]; }
  std::array<PairPrior, 2> pair_priors(int e, const Vector& u) const;
  double log_det_at(const int removed) const { return log_det_[removed]; }

 private:
  // What one end of an edge has when that goes.
  struct Later {
    Range entries;        // Of the adjacency: its edges that go later.
    bool linked = false;  // Whether it has lost one already.
  };

  void switch_edges(Range edges, bool active, Precision& precision) const;

  int edges_;
  Vector log_det_;
  double epsilon_;
  Indices links_;  // By number removed: how many links there are to the global effect.
  std::vector<std::array<Later, 2>> later_;  // By edge.
  std::vector<Edge> entries_;  // By edge or link: its two places in the adjacency.
};

}  // namespace lcar

#endif  // LCAR_MODEL_LOCALISED_H_
