// Summaries of each row, by quadrature.
#ifndef LCAR_LAPLACE_ROW_SUMMARY_H_
#define LCAR_LAPLACE_ROW_SUMMARY_H_

#include "laplace/conditional.h"
#include "math/log_sum.h"
#include "math/symmetric_eigen.h"
#include "model/pointwise.h"

namespace lcar {

// A row's marginal is its Gaussian one with the row's own likelihood put back in place of
// its quadratic expansion. That gives it the right skew. Leaving both out gives the
// leave-one-out distribution, and so CPO.
class RowSummary {
 public:
  // Returns each row's log leave-one-out density at this point.
  Vector add(double weight, const ModeFinder& finder, const Conditional& conditional);
  void merge(const RowSummary& other);
  Pointwise result() const;

 private:
  NormalQuadrature quadrature_{11};
  Mixture<Vector> eta_;
  Mixture<Vector> fitted_;
  Mixture<Vector> log_lik_;
  LogSum likelihood_;
  LogSum inverse_cpo_;
  double dispersion_ = 0;
};

}  // namespace lcar

#endif  // LCAR_LAPLACE_ROW_SUMMARY_H_
