#include "model/leroux.h"

#include "model/registry.h"

namespace lcar {

Leroux::Leroux(const Graph& graph, const std::optional<double> fixed_rho,
               Monitor& monitor)
    : Structure(Layout(graph)), fixed_rho_(fixed_rho), degree_(degrees(layout().graph)) {
  if (!fixed_rho) log_det_.emplace(graph, monitor);
}

void Leroux::assemble(const Shape& shape, Precision& precision) const {
  precision.coupling = rho(shape);
  precision.diagonal = rho(shape) * degree_.array() + (1 - rho(shape));
}

double Leroux::log_det(const Shape& shape) const {
  return log_det_ ? (*log_det_)(shape[0]) : 0;
}

void Leroux::summarise(const Vector& u, Vector& statistics) const {
  double roughness = 0;
  for (const Edge& edge : layout().graph.edges) {
    const double difference = u[edge.from] - u[edge.to];
    roughness += difference * difference;
  }
  statistics = Eigen::Vector2d(roughness, u.squaredNorm());
}

double Leroux::quadratic(const Vector& statistics, const Shape& shape) const {
  return rho(shape) * statistics[0] + (1 - rho(shape)) * statistics[1];
}

namespace {

std::unique_ptr<const Structure> make_leroux(const StructureSpec& spec,
                                             Monitor& monitor) {
  std::optional<double> rho;
  if (spec.has("rho")) rho = spec.number("rho");
  return std::make_unique<Leroux>(spec.graph, rho, monitor);
}

const Registration kLeroux("leroux", make_leroux);

}  // namespace

}  // namespace lcar
