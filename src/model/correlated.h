// Copies of a field, one for each outcome, with an unknown covariance between them.
#ifndef LCAR_MODEL_CORRELATED_H_
#define LCAR_MODEL_CORRELATED_H_

#include "model/registry.h"

namespace lcar {

// R is the Kronecker product of the inverse of a covariance and the field's R. The nodes
// are the field's for each copy in turn. The shape is the field's, and then the Cholesky
// factor of the covariance, row by row. The term's variance is only the unit of that, and
// never moves. It has no sparse entries to visit, and so is for site updates alone.
class Correlated final : public Structure {
 public:
  // R numbers the nodes in runs of `width` from each copy in turn.
  // Each copy has one of the `scales`, which multiplies that of the prior of its SD.
  Correlated(std::unique_ptr<const Structure> field, Vector scales, int width);

  const Structure& field() const { return *field_; }
  int copies() const override { return copies_; }
  double scale(const int k) const { return scales_[k]; }
  Range copy(const int k) const { return {k * field_->size(), (k + 1) * field_->size()}; }

  Matrix covariance(const Shape& shape) const;
  // Returns false, and does nothing, if the shape cannot hold that covariance.
  bool set_covariance(const Matrix& covariance, Shape& shape) const;
  // The copies' products under the field's R.
  Matrix products(const Vector& statistics, const Shape& shape) const;
  // The variances, the field's shape, and then the correlations, row by row.
  Vector report_all(const Shape& shape, double unit) const;
  // The shape that gives those values, in a unit of 1.
  Shape read_report(const Vector& values) const override;

  int shape_count() const override;
  void assemble(const Shape& shape, Precision& precision) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;
  void neighbour_sums(const Precision& precision, const ConstVectorRef& u, Range nodes,
                      VectorRef out) const override;
  double level_sum(const Precision& precision, const Vector& sums,
                   int component) const override;
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override;
  void visit_entries(const Precision& precision,
                     const EntryVisitor& visit) const override;

 private:
  Matrix root(const Shape& shape) const;
  Matrix inverse(const Shape& shape) const;

  std::unique_ptr<const Structure> field_;
  int copies_;
  Vector scales_;
};

// The field, or as many copies as the spec asks for.
std::unique_ptr<const Structure> with_copies(std::unique_ptr<const Structure> field,
                                             const StructureSpec& spec);

}  // namespace lcar

#endif  // LCAR_MODEL_CORRELATED_H_
