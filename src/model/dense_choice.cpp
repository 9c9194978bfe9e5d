// A few effects, whose precision is one of several dense matrices, all equally likely.
#include <algorithm>

#include "math/dense_cholesky.h"
#include "math/ordering.h"
#include "model/registry.h"

namespace lcar {
namespace {

class DenseChoice final : public Structure {
 public:
  // `entries` holds the matrices one after another, and users see `values` for them.
  DenseChoice(const Graph& graph, const Vector& entries, const Vector& values)
      : Structure(Layout(graph)), values_(values), log_det_(values.size()) {
    const Indices order = invert(layout().position);
    for (int k = 0; k < count(values); ++k) {
      const Eigen::Map<const Matrix> matrix(
          entries.data() + static_cast<Index>(k) * size() * size(), size(), size());
      matrices_.push_back(gather_rows(gather_rows(matrix, order).transpose(), order));
      log_det_[k] = DenseCholesky(matrices_.back()).log_det();
    }
  }

  int shape_count() const override { return 1; }
  int candidates() const override { return count(values_); }
  Vector report(const Shape& shape) const override {
    return values_.segment(candidate(shape[0]), 1);
  }

  void assemble(const Shape& shape, Precision& precision) const override {
    precision.choice = candidate(shape[0]);
    precision.diagonal = matrices_[precision.choice].diagonal();
  }
  double log_det(const Shape& shape) const override {
    return log_det_[candidate(shape[0])];
  }
  void summarise(const Vector& u, Vector& statistics) const override {
    statistics.resize(candidates());
    for (int k = 0; k < candidates(); ++k) statistics[k] = u.dot(matrices_[k] * u);
  }
  double quadratic(const Vector& statistics, const Shape& shape) const override {
    return statistics[candidate(shape[0])];
  }
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override {
    return matrices_[precision.choice] * u;
  }

 private:
  std::vector<Matrix> matrices_;
  Vector values_;
  Vector log_det_;
};

std::unique_ptr<const Structure> make_dense_choice(const StructureSpec& spec,
                                                   Monitor& /*monitor*/) {
  return std::make_unique<DenseChoice>(spec.graph, spec.settings.at("precisions"),
                                       spec.settings.at("values"));
}

const Registration kDenseChoice("dense_choice", make_dense_choice);

}  // namespace
}  // namespace lcar
