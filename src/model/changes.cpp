#include "model/changes.h"

#include <stdexcept>
#include <utility>

#include "math/exp.h"

namespace lcar {

Changes::Changes(std::unique_ptr<const Structure> field, const int periods,
                 const double df)
    : Structure(field->layout().repeated(periods)),
      field_(std::move(field)),
      periods_(periods),
      df_(df),
      cosines_(periods, periods - 1),
      roughness_(periods - 1) {
  for (int f = 0; f < periods - 1; ++f) {
    const double angle = kPi * (f + 1) / periods;
    roughness_[f] = 2 - 2 * std::cos(angle);
    for (int t = 0; t < periods; ++t) {
      cosines_(t, f) = std::sqrt(2.0 / periods) * std::cos(angle * (t + 0.5));
    }
  }
}

Vector Changes::spectrum(const Shape& shape) const {
  const double gamma = shape.back();
  return (1 - gamma) * (1 - gamma) + gamma * roughness_.array();
}

Vector Changes::report(const Shape& shape) const {
  Vector values(shape_count());
  values.head(field_->shape_count()) = field_->report(shape);
  values[field_->shape_count()] = shape.back();
  return values;
}

Shape Changes::read_report(const Vector& values) const {
  Shape shape = field_->read_report(values.head(values.size() - 1));
  shape.push_back(values[values.size() - 1]);
  return shape;
}

void Changes::assemble(const Shape& shape, Precision& precision) const {
  precision.inner.resize(1);
  field_->assemble(shape, precision.inner[0]);
  if (precision.weight.size() > 0) {
    precision.inner[0].diagonal.array() *= precision.weight.array();
  }
  const double gamma = shape.back();
  Matrix& band = precision.mixing;
  band.setConstant(3, periods_, -gamma);
  band(0, 0) = band(2, periods_ - 1) = 0;
  band.row(1) = (1 - gamma) * (1 - gamma) - band.row(0).array() - band.row(2).array();
  precision.diagonal = in_turn(precision.inner[0].diagonal * band.row(1));
}

double Changes::log_det(const Shape& shape) const {
  return (periods_ - 1) * field_->log_det(shape) +
         field_->size() * log_of(spectrum(shape)).sum();
}

// The field's statistics, summed over the periods, and then over the steps between them.
void Changes::summarise(const Vector& u, Vector& statistics) const {
  const auto series = by_period(u, periods_);
  Vector own;
  for (int t = 0; t < periods_; ++t) {
    field_->summarise(series.col(t), own);
    if (t == 0) statistics.setZero(2 * own.size());
    statistics.head(own.size()) += own;
    if (t == 0) continue;
    field_->summarise(series.col(t) - series.col(t - 1), own);
    statistics.tail(own.size()) += own;
  }
}

double Changes::quadratic(const Vector& statistics, const Shape& shape) const {
  const double gamma = shape.back();
  const auto sums = by_period(statistics, 2);
  return field_->quadratic((1 - gamma) * (1 - gamma) * sums.col(0) + gamma * sums.col(1),
                           shape);
}

Matrix Changes::in_space(const Precision& precision,
                         const Eigen::Ref<const Matrix>& maps) const {
  Matrix product(maps.rows(), maps.cols());
  for (Index k = 0; k < maps.cols(); ++k) {
    product.col(k) = field_->multiply(precision.inner[0], maps.col(k));
  }
  return product;
}

Vector Changes::multiply(const Precision& precision, const ConstVectorRef& u) const {
  return in_turn(
      in_space(precision, times_band(by_period(u, periods_), precision.mixing)));
}

void Changes::visit_entries(const Precision& /*precision*/,
                            const EntryVisitor& /*visit*/) const {
  throw std::logic_error("A field of changes cannot be factorised.");
}

void Changes::project(Vector& u) const {
  Eigen::Map<Matrix> series(u.data(), field_->size(), periods_);
  series.colwise() -= Vector(series * Vector::Constant(periods_, 1.0 / periods_));
}

std::vector<Grouping> Changes::centring() const {
  Grouping by_series{-1.0 / periods_, Indices(size())};
  for (int j = 0; j < size(); ++j) by_series.group[j] = j % field_->size();
  return {by_series};
}

// Centring takes away the constant series, whose eigenvalue is any column sum of the
// band.
Vector Changes::diagonal(const Precision& precision) const {
  const double constant = precision.mixing.col(0).sum() / periods_;
  return in_turn(precision.inner[0].diagonal *
                 (precision.mixing.row(1).array() - constant).matrix());
}

std::unique_ptr<const Structure> with_changes(std::unique_ptr<const Structure> field,
                                              const StructureSpec& spec) {
  if (!spec.has("changes")) return field;
  return std::make_unique<Changes>(std::move(field),
                                   static_cast<int>(spec.number("changes")),
                                   spec.has("series_df") ? spec.number("series_df") : 0);
}

}  // namespace lcar
