#include "model/leroux.h"

namespace lcar {

Leroux::Leroux(const StructureSpec& spec, Monitor& monitor)
    : Structure(Layout(spec.graph), {spec.prior("rho")}),
      degree_(degrees(layout().graph)) {
  if (spec.needs_determinant && !spec.prior("rho").is_fixed()) {
    log_det_.emplace(spec.graph, monitor);
  }
}

void Leroux::assemble(const Shape& shape, Precision& precision) const {
  precision.coupling = rho(shape);
  if (layout().graph.is_weighted() && precision.weight.size() == 0) {
    precision.weight = gather(layout().graph.weight, layout().adjacency.edge);
  }
  precision.diagonal = rho(shape) * degree_.array() + (1 - rho(shape));
}

double Leroux::log_det(const Shape& shape) const {
  return log_det_ ? (*log_det_)(rho(shape)) : 0;
}

void Leroux::summarise(const Vector& u, Vector& statistics) const {
  statistics = Eigen::Vector2d(roughness(layout().graph, u), u.squaredNorm());
}

double Leroux::quadratic(const Vector& statistics, const Shape& shape) const {
  return rho(shape) * statistics[0] + (1 - rho(shape)) * statistics[1];
}

namespace {

std::unique_ptr<const Structure> make_leroux(const StructureSpec& spec,
                                             Monitor& monitor) {
  return std::make_unique<Leroux>(spec, monitor);
}

const Registration kLeroux("leroux", make_leroux);

}  // namespace

}  // namespace lcar
