// A Leroux field whose edges weaken as their ends differ: Lee & Mitchell (2012).
#include <optional>

#include "math/chebyshev.h"
#include "math/exp.h"
#include "model/registry.h"

namespace lcar {
namespace {

constexpr double kLogTwo = 0.693147180559945309;

std::vector<ShapePrior> uniform_up_to(const Vector& bounds) {
  std::vector<ShapePrior> priors(bounds.size());
  for (int k = 0; k < count(priors); ++k) priors[k].upper = bounds[k];
  return priors;
}

// An edge has weight exp(-z' alpha), which if `binary` is rounded to 0 or 1. The shape
// gives alpha.
class Dissimilarity final : public Structure {
 public:
  Dissimilarity(const StructureSpec& spec, Monitor& monitor)
      : Structure(Layout(spec.graph), uniform_up_to(spec.settings.at("max_alpha"))),
        gaps_(Eigen::Map<const Matrix>(spec.settings.at("gaps").data(),
                                       count(spec.graph.edges),
                                       spec.settings.at("max_alpha").size())),
        rho_(spec.number("rho")),
        binary_(spec.number("binary") != 0) {
    if (spec.needs_determinant && gaps_.cols() == 1) {
      tabulate(spec.number("max_alpha"), monitor);
    }
  }

  bool has_costly_shape() const override { return by_threshold_.empty() && !curve_; }

  bool has_brief_summary() const override { return false; }

  void assemble(const Shape& shape, Precision& precision) const override {
    const Vector weight = weights(report(shape));
    precision.coupling = rho_;
    precision.weight = gather(weight, layout().adjacency.edge);
    precision.diagonal = leroux_diagonal(weight);
  }

  double log_det(const Shape& shape) const override {
    const Vector alpha = report(shape);
    if (curve_) return (*curve_)(std::log(alpha[0] + offset_));
    if (!by_threshold_.empty()) {
      const auto stays = [&](const double gap) { return gap * alpha[0] <= kLogTwo; };
      return by_threshold_[std::partition_point(thresholds_.begin(), thresholds_.end(),
                                                stays) -
                           thresholds_.begin()];
    }
    SparseCholesky cholesky(size(), layout().graph.edges);
    return factorise(weights(alpha), cholesky);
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
    return rho_ * weights(report(shape)).dot(statistics.head(gaps_.rows())) +
           (1 - rho_) * statistics[gaps_.rows()];
  }

 private:
  // With one metric, the binary graphs are nested and the weighted determinant is a
  // smooth curve. Either is worked out beforehand, unless there are too many graphs.
  void tabulate(const double most, Monitor& monitor) {
    constexpr double kMaxWork = 2e7;
    SparseCholesky cholesky(size(), layout().graph.edges);
    if (!binary_) {
      offset_ = 1 / gaps_.maxCoeff();
      const auto exact = [&](const double x) {
        monitor.check();
        return factorise(weights(Vector::Constant(1, std::exp(x) - offset_)), cholesky);
      };
      curve_.emplace(exact, std::log(offset_), std::log(most + offset_), 1e-7);
      return;
    }
    for (Index e = 0; e < gaps_.rows(); ++e) {
      if (gaps_(e, 0) * most > kLogTwo) thresholds_.push_back(gaps_(e, 0));
    }
    std::sort(thresholds_.begin(), thresholds_.end());
    thresholds_.erase(std::unique(thresholds_.begin(), thresholds_.end()),
                      thresholds_.end());
    if (count(thresholds_) > kMaxWork / count(gaps_)) return;
    for (const double least_removed : thresholds_) {
      monitor.check();
      by_threshold_.push_back(
          factorise((gaps_.col(0).array() < least_removed).cast<double>(), cholesky));
    }
    by_threshold_.push_back(factorise(Vector::Ones(gaps_.rows()), cholesky));
  }

  // Returns the log-determinant.
  double factorise(const Vector& weight, SparseCholesky& cholesky) const {
    cholesky.factorise(leroux_diagonal(weight), -rho_ * weight);
    return cholesky.log_det();
  }

  Vector weights(const Vector& alpha) const {
    Vector result = alpha[0] * gaps_.col(0);
    for (Index k = 1; k < alpha.size(); ++k) result += alpha[k] * gaps_.col(k);
    if (binary_) return (result.array() <= kLogTwo).cast<double>();
    result = -result.cwiseMin(200);  // Smaller weights would slow the arithmetic.
    exp_in_place(result);
    return result;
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
  std::vector<double> thresholds_;    // The gaps that can be removed, increasing.
  std::vector<double> by_threshold_;  // The log-determinant, by how many of those stay.
  double offset_ = 1;
  std::optional<Chebyshev> curve_;  // Of log(alpha + offset_).
};

std::unique_ptr<const Structure> make_dissimilarity(const StructureSpec& spec,
                                                    Monitor& monitor) {
  return std::make_unique<Dissimilarity>(spec, monitor);
}

const Registration kDissimilarity("dissimilarity", make_dissimilarity);

}  // namespace
}  // namespace lcar
