// The intrinsic CAR prior, made proper.
#ifndef LCAR_MODEL_INTRINSIC_H_
#define LCAR_MODEL_INTRINSIC_H_

#include "model/structure.h"

namespace lcar {

// R is the graph's Laplacian, and the mean of each component is N(0, variance). A
// graph without edges therefore gives independent effects. If `scaled`, each
// component's Laplacian is multiplied by its typical variance, as in BYM2.
class Intrinsic : public Structure {
 public:
  Intrinsic(const Graph& graph, bool scaled);

  void assemble(const Shape& shape, Precision& precision) const override;
  double blend(const Shape& /*shape*/) const override { return 1; }
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;
  void neighbour_sums(const Precision& precision, const ConstVectorRef& u, Range nodes,
                      VectorRef out) const override;

  void visit_entries(const Precision& precision,
                     const EntryVisitor& visit) const override;
  LowRank low_rank() const override;

  const Precision& precision() const { return precision_; }

 private:
  std::vector<Indices> members() const;

  Precision precision_;
  Graph scaled_;   // With R's weights.
  Vector scale_;   // By node, if that is all there is to them.
  Vector levels_;  // Those of precision_, and the islands' too.
  std::vector<Indices> members_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_INTRINSIC_H_
