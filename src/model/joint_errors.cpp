#include "model/joint_errors.h"

#include <cmath>
#include <utility>

#include "math/ordering.h"
#include "math/products.h"
#include "model/draws.h"

namespace lcar {

SparseColumns::SparseColumns(Indices starts, Indices rows, Matrix entries)
    : start(std::move(starts)), row(std::move(rows)), values(std::move(entries)) {
  for (int j = 0; j < columns(); ++j) column.resize(start[j + 1], j);
}

// One loop over all the entries is quicker than a short one for each column.
void SparseColumns::add_times(const Vector& right, const Index k, Vector& sums) const {
  const double* const value = values.col(k).data();
  const int* const place = row.data();
  const int* const from = column.data();
  double* const to = sums.data();
  for (int e = 0, end = count(row); e < end; ++e)
    to[place[e]] += value[e] * right[from[e]];
}

Vector SparseColumns::times(const Vector& right, const int rows) const {
  Vector product = Vector::Zero(rows);
  add_times(right, 0, product);
  return product;
}

Vector SparseColumns::transposed_times(const Vector& left) const {
  return sum_by(values.col(0).cwiseProduct(gather(left, row)), column, columns());
}

JointErrors::JointErrors(JointErrorsSpec spec, const Indices& order)
    : Exposure(count(order)), spec_(std::move(spec)) {
  spec_.unit = gather(spec_.unit, order);
  spec_.area = gather(spec_.area, order);
}

void JointErrors::refresh(ExposureState& state) const {
  state.pollutants.resize(spec_.contrasts.cols());
  for (int c = 0; c < count(state.pollutants); ++c) {
    state.pollutants[c].error.setZero(spec_.units);
    spec_.loadings.add_times(state.sources, c, state.pollutants[c].error);
  }
  add_shared(state.sources, state);
}

void JointErrors::add_shared(const Vector& values, ExposureState& state) const {
  for (const auto& [sources, units, loadings] : spec_.shared) {
    for (int c = 0; c < count(state.pollutants); ++c) {
      add_product(
          Eigen::Map<const Matrix>(loadings.col(c).data(), units.size(), sources.size()),
          part(values, sources), part(state.pollutants[c].error, units));
    }
  }
}

Matrix JointErrors::by_row(const ExposureState& state) const {
  Matrix errors(count(spec_.unit), count(state.pollutants));
  for (Index c = 0; c < errors.cols(); ++c) {
    errors.col(c) = gather(state.pollutants[c].error, spec_.unit);
  }
  return errors;
}

Vector JointErrors::value(const Vector& beta, const ExposureState& state) const {
  const Vector slopes = spec_.contrasts.topRows(beta.size()).transpose() * beta;
  return by_row(state) * slopes;
}

void JointErrors::add_derivative(const Vector& beta, const ExposureState& state,
                                 Eigen::Ref<Matrix> design) const {
  design += by_row(state).lazyProduct(spec_.contrasts.topRows(beta.size()).transpose());
}

void JointErrors::record(const ExposureState& state, Draws& draws) const {
  if (spec_.size_variance > 0)
    draws.add_parameter("size", "", std::exp(state.log_size / 2));
  draws.add_effects("sources", "", state.sources);
}

ExposureState JointErrors::start() const {
  ExposureState state{{}, Vector::Zero(sources())};
  refresh(state);
  return state;
}

}  // namespace lcar
