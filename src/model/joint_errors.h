// Errors of exposure that depend on each other, between periods, areas and pollutants.
#ifndef LCAR_MODEL_JOINT_ERRORS_H_
#define LCAR_MODEL_JOINT_ERRORS_H_

#include "model/exposure.h"

namespace lcar {

// Sparse matrices that share one pattern. Each has a column of `values`.
struct SparseColumns {
  SparseColumns() = default;
  SparseColumns(Indices starts, Indices rows, Matrix entries);

  int columns() const { return count(start) - 1; }
  Range entries(const int column) const { return {start[column], start[column + 1]}; }

  // Adds matrix `k` times `right` to `sums`.
  void add_times(const Vector& right, Index k, Vector& sums) const;
  // The first matrix times `right`, and its transpose times `left`.
  Vector times(const Vector& right, int rows) const;
  Vector transposed_times(const Vector& left) const;

  Indices start;  // Of each column's entries, and then their number.
  Indices row;    // By entry, as `column` is.
  Indices column;
  Matrix values;
};

// Some of the sources that all areas share, which reach one run of units.
struct SharedSources {
  Range sources;
  Range units;
  Matrix loadings;  // Each source's units in turn x column.
};

// The errors are linear in some Gaussian sources. A column is a pollutant as the model
// reads it: as it is, or at a lag, say. A unit is an area, or an area in a period.
struct JointErrorsSpec {
  int units = 0;
  Indices unit;  // By row, as `area` is.
  Indices area;
  // The sources that all areas share come first. These are where each area's own sources
  // begin, and then the number of sources.
  Indices area_starts;
  std::vector<SharedSources> shared;
  SparseColumns loadings;  // Of the other sources: unit x source, for each column.
  // It takes the sources to independent standard normals, as the shared ones already are.
  SparseColumns root;
  // That holds but for an unknown factor in their variance. It is lognormal, with a mean
  // of 1, and this is the variance of its logarithm.
  double size_variance = 0;
  // These columns span the changes in the sources that raise a pollutant, or stretch its
  // contrasts. The root takes them to orthonormal ones.
  Matrix calibrations;
  // The columns' slopes are its transpose times the coefficients, followed by the effects
  // of the `terms`.
  Matrix contrasts;
  Indices terms;
};

// X holds each column's mean, and this adds its slope times its error.
class JointErrors final : public Exposure {
 public:
  // Row i of the model is row order[i] of the spec.
  JointErrors(JointErrorsSpec spec, const Indices& order);

  const JointErrorsSpec& spec() const { return spec_; }  // In the model's order.
  const Matrix& contrasts() const { return spec_.contrasts; }
  int sources() const { return spec_.root.columns(); }

  // Sets the state's errors from its sources.
  void refresh(ExposureState& state) const;
  // Adds to the state's errors what the shared sources give, at these `values`.
  void add_shared(const Vector& values, ExposureState& state) const;
  Matrix by_row(const ExposureState& state) const;  // Row x column: the errors.

  Vector value(const Vector& beta, const ExposureState& state) const override;
  void add_derivative(const Vector& beta, const ExposureState& state,
                      Eigen::Ref<Matrix> design) const override;
  void record(const ExposureState& state, Draws& draws) const override;
  bool has_unknowns() const override { return true; }
  ExposureState start() const override;
  bool has_sources() const override { return true; }
  Indices slope_terms() const override { return spec_.terms; }

 private:
  JointErrorsSpec spec_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_JOINT_ERRORS_H_
