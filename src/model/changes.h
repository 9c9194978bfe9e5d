// A field's changes over time, about its own lasting pattern.
#ifndef LCAR_MODEL_CHANGES_H_
#define LCAR_MODEL_CHANGES_H_

#include "model/registry.h"
#include "model/time_band.h"

namespace lcar {

// R is the Kronecker product of (1 - gamma)^2 I + gamma L, where L is the Laplacian of
// the chain of periods, and the field's R. But for the first and last periods that is an
// autoregression of order 1, and as gamma nears 1 it becomes a random walk. Each of the
// field's nodes has a series that sums to zero, so that it never competes with a lasting
// term. The matrix in time is diagonal in the cosine basis.
//
// The nodes are the field's for each period in turn. The shape is the field's, and then
// gamma. It has no sparse entries to visit, and so is for its own updates alone.
//
// If the field's nodes are independent, their series may be Student-t with `df` degrees
// of freedom. Each one's precision is then multiplied by its own gamma variable, which
// the sampler keeps in Precision::weight. summarise() does not know those.
class Changes final : public Structure {
 public:
  Changes(std::unique_ptr<const Structure> field, int periods, double df);

  const Structure& field() const { return *field_; }
  // The field's R times each column.
  Matrix in_space(const Precision& precision, const Eigen::Ref<const Matrix>& maps) const;
  // Period x frequency: an orthonormal basis for the series that sum to zero.
  const Matrix& cosines() const { return cosines_; }
  // The eigenvalues that go with those.
  Vector spectrum(const Shape& shape) const;
  // Zero if the series are Gaussian.
  double df() const { return df_; }

  bool has_brief_summary() const override { return df_ == 0; }
  int series_length() const override { return periods_; }
  int shape_count() const override { return field_->shape_count() + 1; }
  double log_shape_prior(const Shape& shape) const override {
    return field_->log_shape_prior(shape);
  }
  Vector report(const Shape& shape) const override;
  Shape read_report(const Vector& values) const override;

  // Precision::mixing is the band of the matrix in time.
  void assemble(const Shape& shape, Precision& precision) const override;
  double log_det(const Shape& shape) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override;
  void visit_entries(const Precision& precision,
                     const EntryVisitor& visit) const override;

  int dimension() const override { return size() - field_->size(); }
  void project(Vector& u) const override;
  std::vector<Grouping> centring() const override;
  Vector diagonal(const Precision& precision) const override;

 private:
  std::unique_ptr<const Structure> field_;
  int periods_;
  double df_;
  Matrix cosines_;
  Vector roughness_;  // Of each cosine, under L.
};

// The field, or its changes over as many periods as the spec asks for.
std::unique_ptr<const Structure> with_changes(std::unique_ptr<const Structure> field,
                                              const StructureSpec& spec);

}  // namespace lcar

#endif  // LCAR_MODEL_CHANGES_H_
