// The localised CAR prior: Lee, Rushworth & Sahu (2014), equations 3.1 to 3.4.
#ifndef LCAR_MODEL_LOCALISED_H_
#define LCAR_MODEL_LOCALISED_H_

#include "model/structure.h"

namespace lcar {

// The field has one more node than the map: the global effect, which is linked to
// every area that has lost an edge. The shape, cut into equal parts, selects how many
// edges are removed.
class Localised final : public Structure {
 public:
  // `graph` lists its edges first removed first; `log_det` is by number removed.
  Localised(const Graph& graph, Vector log_det, double epsilon);

  int shape_count() const override { return 1; }
  int candidates() const override { return edges_ + 1; }
  double report(const double shape) const override { return removed(shape); }
  void assemble(const Shape& shape, Precision& precision) const override;
  double log_det(const Shape& shape) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;

 private:
  int removed(double shape) const;

  int edges_;
  Vector log_det_;
  double epsilon_;
  Indices linked_at_;  // By link to the global effect: the removal that makes it.
};

}  // namespace lcar

#endif  // LCAR_MODEL_LOCALISED_H_
