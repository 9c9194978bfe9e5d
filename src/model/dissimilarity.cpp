// A Leroux field whose edges weaken as their ends differ: Lee & Mitchell (2012).
#include "math/exp.h"
#include "model/registry.h"

namespace lcar {
namespace {

std::vector<ShapePrior> uniform_up_to(const Vector& bounds) {
  std::vector<ShapePrior> priors(bounds.size());
  for (int k = 0; k < count(priors); ++k) priors[k].upper = bounds[k];
  return priors;
}

// An edge has weight exp(-z' alpha), which if `binary` is rounded to 0 or 1. The shape
// gives alpha.
class Dissimilarity final : public Structure {
 public:
  explicit Dissimilarity(const StructureSpec& spec)
      : Structure(Layout(spec.graph), uniform_up_to(spec.settings.at("max_alpha"))),
        gaps_(Eigen::Map<const Matrix>(spec.settings.at("gaps").data(),
                                       count(spec.graph.edges),
                                       spec.settings.at("max_alpha").size())),
        rho_(spec.number("rho")),
        binary_(spec.number("binary") != 0) {}

  bool has_costly_shape() const override { return true; }

  void assemble(const Shape& shape, Precision& precision) const override {
    const Vector weight = weights(shape);
    precision.coupling = rho_;
    precision.weight = gather(weight, layout().adjacency.edge);
    precision.diagonal = leroux_diagonal(weight);
  }

  double log_det(const Shape& shape) const override {
    const Vector weight = weights(shape);
    SparseCholesky cholesky(size(), layout().graph.edges);
    cholesky.factorise(leroux_diagonal(weight), -rho_ * weight);
    return cholesky.log_det();
  }

  // Each edge's squared difference, and then the sum of squares.
  void summarise(const Vector& u, Vector& statistics) const override {
    const std::vector<Edge>& edges = layout().graph.edges;
    statistics.resize(count(edges) + 1);
    for (int e = 0; e < count(edges); ++e) {
      statistics[e] =
          (u[edges[e].from] - u[edges[e].to]) * (u[edges[e].from] - u[edges[e].to]);
    }
    statistics[count(edges)] = u.squaredNorm();
  }

  double quadratic(const Vector& statistics, const Shape& shape) const override {
    return rho_ * weights(shape).dot(statistics.head(gaps_.rows())) +
           (1 - rho_) * statistics[gaps_.rows()];
  }

 private:
  Vector weights(const Shape& shape) const {
    const Eigen::ArrayXd distance = gaps_ * report(shape);
    if (binary_) return (distance <= std::log(2.0)).cast<double>();
    return exp_of(-distance.min(200));  // Smaller weights would slow the arithmetic.
  }

  Vector leroux_diagonal(const Vector& weight) const {
    const std::vector<Edge>& edges = layout().graph.edges;
    Vector diagonal = Vector::Constant(size(), 1 - rho_);
    for (int e = 0; e < count(edges); ++e) {
      diagonal[edges[e].from] += rho_ * weight[e];
      diagonal[edges[e].to] += rho_ * weight[e];
    }
    return diagonal;
  }

  Matrix gaps_;  // Edges x metrics.
  double rho_;
  bool binary_;
};

std::unique_ptr<const Structure> make_dissimilarity(const StructureSpec& spec,
                                                    Monitor& /*monitor*/) {
  return std::make_unique<Dissimilarity>(spec);
}

const Registration kDissimilarity("dissimilarity", make_dissimilarity);

}  // namespace
}  // namespace lcar
