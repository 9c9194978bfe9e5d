// A Leroux field that is autoregressive in time: Huang, Lee & Scott (2018), equation 5.
#ifndef LCAR_MODEL_AUTOREGRESSIVE_H_
#define LCAR_MODEL_AUTOREGRESSIVE_H_

#include "graph/laplacian.h"
#include "model/structure.h"

namespace lcar {

// u[t] given u[t - 1] is a Leroux field about gamma u[t - 1]. So R is the Kronecker
// product of a tridiagonal matrix in time, whose determinant is 1, and the Leroux
// precision. It is never formed. The shape is (rho, gamma), and the nodes are the map's
// for each period in turn.
class Autoregressive final : public Structure {
 public:
  Autoregressive(const Graph& map, int periods, Monitor& monitor);

  int shape_count() const override { return 2; }
  void assemble(const Shape& shape, Precision& precision) const override;
  double log_det(const Shape& shape) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;
  void neighbour_sums(const Precision& precision, const ConstVectorRef& u, Range nodes,
                      VectorRef out) const override;
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override;

 private:
  void visit_pairs(const Precision& precision, const EntryVisitor& visit) const override;

  Range period(const int t) const { return {t * areas_, (t + 1) * areas_}; }

  // The diagonal of the matrix in time.
  double own_weight(const int t, const double gamma) const {
    return t + 1 < periods_ ? 1 + gamma * gamma : 1;
  }

  // The Leroux precision at `rho`, times each period's effects.
  Vector by_period(double rho, const ConstVectorRef& u) const;

  Layout map_;
  int areas_;
  int periods_;
  Vector degree_;
  LerouxLogDet log_det_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_AUTOREGRESSIVE_H_
