// The CAR prior of Leroux, Lei & Breslow.
#ifndef LCAR_MODEL_LEROUX_H_
#define LCAR_MODEL_LEROUX_H_

#include <optional>

#include "graph/laplacian.h"
#include "model/registry.h"

namespace lcar {

// R = rho L + (1 - rho) I. The shape is rho, unless that is fixed (below 1).
class Leroux final : public Structure {
 public:
  Leroux(const StructureSpec& spec, Monitor& monitor);

  void assemble(const Shape& shape, Precision& precision) const override;
  double log_det(const Shape& shape) const override;
  double blend(const Shape& shape) const override { return rho(shape); }
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;

 private:
  double rho(const Shape& shape) const { return parameter(shape, 0); }

  std::optional<LerouxLogDet> log_det_;
  Vector degree_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_LEROUX_H_
