// A Leroux field that is autoregressive in time: Huang, Lee & Scott (2018), equation 5.
#ifndef LCAR_MODEL_AUTOREGRESSIVE_H_
#define LCAR_MODEL_AUTOREGRESSIVE_H_

#include <optional>

#include "graph/laplacian.h"
#include "model/registry.h"
#include "model/time_band.h"

namespace lcar {

// Each period after the first kOrder is a Leroux field about a weighted sum of those
// before it. So R is the Kronecker product of a TimeBand and the Leroux precision. It is
// never formed. The nodes are the map's for each period in turn. The parameters are rho
// and the partial autocorrelations.
template <int kOrder>
class Autoregressive final : public Structure {
 public:
  Autoregressive(const StructureSpec& spec, std::vector<ShapePrior> priors,
                 Monitor& monitor);

  const Graph* repeated_map() const override { return &map_.graph; }
  Vector report(const Shape& shape) const override;
  Shape read_report(const Vector& values) const override;
  void assemble(const Shape& shape, Precision& precision) const override;
  double log_det(const Shape& shape) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;
  void neighbour_sums(const Precision& precision, const ConstVectorRef& u, Range nodes,
                      VectorRef out) const override;
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override;

 private:
  static constexpr int kTaps = kOrder + 1;
  static constexpr int kBand = 2 * kOrder + 1;
  using Sums = Eigen::Matrix<double, kTaps, kTaps + 1>;

  void visit_pairs(const Precision& precision, const EntryVisitor& visit) const override;

  Range period(const int t) const { return {t * areas_, (t + 1) * areas_}; }
  TimeBand<kOrder> in_time(const Shape& shape) const;
  // The Leroux precision at `rho`, times each period's effects.
  Vector in_space(double rho, const ConstVectorRef& u) const;

  Layout map_;
  int areas_;
  int periods_;
  Vector degree_;
  bool stationary_;
  std::optional<LerouxLogDet> log_det_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_AUTOREGRESSIVE_H_
