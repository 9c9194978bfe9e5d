// The structured space-time interactions of Knorr-Held (2000): types 2, 3 and 4.
#ifndef LCAR_MODEL_INTERACTION_H_
#define LCAR_MODEL_INTERACTION_H_

#include "model/intrinsic.h"

namespace lcar {

// R is the Kronecker product of a precision in time (a first-order walk, or the identity)
// and one in space (intrinsic, or the identity), and is never formed. The effects sum to
// zero along each direction that is structured: over the periods of every area, and over
// the areas of every period.
//
// The sampler keeps those sums at zero exactly. For the Laplace engine R also gives them
// a precision so large that they stay at zero in all but rounding.
//
// The periods of an area are consecutive nodes, and areas are numbered as in space().
class Interaction final : public Structure {
 public:
  // `map` has no edges unless the field is structured `in_space`.
  Interaction(const Graph& map, int periods, bool in_time, bool in_space);

  void assemble(const Shape& shape, Precision& precision) const override;
  void summarise(const Vector& u, Vector& statistics) const override;
  double quadratic(const Vector& statistics, const Shape& shape) const override;
  Vector multiply(const Precision& precision, const ConstVectorRef& u) const override;
  void visit_entries(const Precision& precision,
                     const EntryVisitor& visit) const override;
  LowRank low_rank() const override;

  int dimension() const override;
  void project(Vector& u) const override;
  std::vector<Grouping> centring() const override;
  Vector diagonal(const Precision& precision) const override;

  int periods() const { return periods_; }
  int areas() const { return space_.size(); }
  bool in_time() const { return in_time_; }
  bool in_space() const { return in_space_; }
  const Intrinsic& space() const { return space_; }
  int component(const int area) const { return component_[area]; }
  // The prior precision of a component's sum, in space.
  double level(int component) const;
  // The diagonal of the precision in time. A walk has -1 beside it.
  const Vector& time_diagonal() const { return time_diagonal_; }

  // A vector of effects as a matrix, periods x areas.
  Eigen::Map<const Matrix> as_table(const double* u) const {
    return {u, periods_, areas()};
  }
  Eigen::Map<Matrix> as_table(double* u) const { return {u, periods_, areas()}; }
  // Periods x components.
  Matrix sum_components(const double* u) const;
  // One area's column of the table times the precision in space, given those `sums`.
  void pull_in_space(const double* u, const Matrix& sums, int area, VectorRef out) const;
  // Overwrites `line` with the precision in time times it.
  void pull_in_time(VectorRef line) const;

 private:
  Vector kronecker(const ConstVectorRef& u) const;
  Vector forbidden(const ConstVectorRef& u) const;

  Intrinsic space_;
  int periods_;
  bool in_time_;
  bool in_space_;
  Indices component_;
  Vector time_diagonal_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_INTERACTION_H_
