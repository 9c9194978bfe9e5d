#include "model/correlated.h"

#include <stdexcept>

#include "math/dense_cholesky.h"

namespace lcar {
namespace {

Layout interleaved(const Layout& field, const int copies, const int width) {
  Layout layout = field.repeated(copies);
  for (int j = 0; j < layout.size(); ++j) {
    const int run = j / width;
    layout.position[j] =
        run % copies * field.size() + field.position[run / copies * width + j % width];
  }
  return layout;
}

}  // namespace

Correlated::Correlated(std::unique_ptr<const Structure> field, Vector scales,
                       const int width)
    : Structure(interleaved(field->layout(), count(scales), width)),
      field_(std::move(field)),
      copies_(count(scales)),
      scales_(std::move(scales)) {}

int Correlated::shape_count() const {
  return field_->shape_count() + copies_ * (copies_ + 1) / 2;
}

// The diagonal is the odds of the shape, and the rest is that times its tangent.
Matrix Correlated::root(const Shape& shape) const {
  Matrix lower = Matrix::Zero(copies_, copies_);
  const double* row = shape.data() + field_->shape_count();
  for (int k = 0; k < copies_; row += ++k) {
    lower(k, k) = row[k] / (1 - row[k]);
    for (int l = 0; l < k; ++l)
      lower(k, l) = lower(k, k) * std::tan(kPi * (row[l] - 0.5));
  }
  return lower;
}

bool Correlated::set_covariance(const Matrix& covariance, Shape& shape) const {
  const Matrix lower = DenseCholesky(covariance).lower();
  const auto diagonal = lower.diagonal().array();
  if (!(diagonal > 1e-100 && diagonal < 1e10).all()) return false;
  double* row = shape.data() + field_->shape_count();
  for (int k = 0; k < copies_; row += ++k) {
    row[k] = lower(k, k) / (1 + lower(k, k));
    for (int l = 0; l < k; ++l) row[l] = 0.5 + std::atan2(lower(k, l), lower(k, k)) / kPi;
  }
  return true;
}

Matrix Correlated::covariance(const Shape& shape) const {
  const Matrix lower = root(shape);
  return lower * lower.transpose();
}

Matrix Correlated::inverse(const Shape& shape) const {
  const Matrix lower = root(shape);
  Matrix half = Matrix::Identity(copies_, copies_);
  for (int k = 0; k < copies_; ++k) {
    for (int l = 0; l < k; ++l) half.row(k) -= lower(k, l) * half.row(l);
    half.row(k) /= lower(k, k);
  }
  return half.transpose() * half;
}

Vector Correlated::report_all(const Shape& shape, const double unit) const {
  const Matrix sigma = covariance(shape);
  Vector values(shape_count());
  values.head(copies_) = unit * sigma.diagonal();
  values.segment(copies_, field_->shape_count()) = field_->report(shape);
  int next = copies_ + field_->shape_count();
  for (int k = 1; k < copies_; ++k) {
    for (int l = 0; l < k; ++l) {
      values[next++] = sigma(k, l) / std::sqrt(sigma(k, k) * sigma(l, l));
    }
  }
  return values;
}

Shape Correlated::read_report(const Vector& values) const {
  Shape shape = field_->read_report(values.segment(copies_, field_->shape_count()));
  Matrix sigma = values.head(copies_).asDiagonal();
  for (int k = 1, next = copies_ + count(shape); k < copies_; ++k) {
    for (int l = 0; l < k; ++l) {
      sigma(k, l) = sigma(l, k) = values[next++] * std::sqrt(values[k] * values[l]);
    }
  }
  shape.resize(shape_count());
  if (!set_covariance(sigma, shape)) throw NotPositiveDefinite();
  return shape;
}

void Correlated::assemble(const Shape& shape, Precision& precision) const {
  precision.inner.resize(1);
  Precision& inner = precision.inner[0];
  field_->assemble(shape, inner);
  precision.mixing = inverse(shape);
  const auto by_copy = [&](const Vector& values, Vector& out) {
    out.resize(values.size() * copies_);
    for (int k = 0; k < copies_; ++k) {
      out.segment(k * values.size(), values.size()) = precision.mixing(k, k) * values;
    }
  };
  by_copy(inner.diagonal, precision.diagonal);
  by_copy(inner.level, precision.level);
}

// The field's statistics are quadratic in u. So those of each copy, and of the sum of
// each pair brought to one size, give those of the pairs' products.
void Correlated::summarise(const Vector& u, Vector& statistics) const {
  std::vector<Vector> own(copies_);
  Vector sizes(copies_);
  for (int k = 0; k < copies_; ++k) {
    field_->summarise(part(u, copy(k)), own[k]);
    sizes[k] = std::max(part(u, copy(k)).norm(), 1e-100);
  }
  const Index width = own[0].size();
  statistics.resize(width * copies_ * (copies_ + 1) / 2);
  Vector pair;
  Index next = 0;
  for (int k = 0; k < copies_; ++k) {
    for (int l = 0; l < k; ++l, next += width) {
      const double ratio = sizes[k] / sizes[l];
      field_->summarise(part(u, copy(k)) + ratio * part(u, copy(l)), pair);
      statistics.segment(next, width) = ((pair - own[k]) / ratio - ratio * own[l]) / 2;
    }
    statistics.segment(next, width) = own[k];
    next += width;
  }
}

Matrix Correlated::products(const Vector& statistics, const Shape& shape) const {
  Matrix result(copies_, copies_);
  Vector own(2 * statistics.size() / copies_ / (copies_ + 1));
  Index next = 0;
  for (int k = 0; k < copies_; ++k) {
    for (int l = 0; l <= k; ++l, next += own.size()) {
      own = statistics.segment(next, own.size());
      result(k, l) = result(l, k) = field_->quadratic(own, shape);
    }
  }
  return result;
}

double Correlated::quadratic(const Vector& statistics, const Shape& shape) const {
  return inverse(shape).cwiseProduct(products(statistics, shape)).sum();
}

void Correlated::neighbour_sums(const Precision& precision, const ConstVectorRef& u,
                                const Range nodes, VectorRef out) const {
  const int own = nodes.begin / field_->size();
  const Range within{nodes.begin - copy(own).begin, nodes.end - copy(own).begin};
  const Precision& inner = precision.inner[0];
  Eigen::Matrix<double, Eigen::Dynamic, 1, 0, kMaxBlock, 1> sums(nodes.size());
  out.setZero();
  for (int k = 0; k < copies_; ++k) {
    const auto values = part(u, copy(k));
    field_->neighbour_sums(inner, values, within, sums);
    if (k != own) sums -= part(inner.diagonal, within).cwiseProduct(part(values, within));
    out += precision.mixing(own, k) * sums;
  }
}

double Correlated::level_sum(const Precision& precision, const Vector& sums,
                             const int component) const {
  const Index each = sums.size() / copies_;
  const Index own = component / each;
  const Eigen::Map<const Matrix> table(sums.data(), each, copies_);
  return table.row(component % each).dot(precision.mixing.row(own)) /
         precision.mixing(own, own);
}

Vector Correlated::multiply(const Precision& precision, const ConstVectorRef& u) const {
  const Eigen::Map<const Matrix> table(u.data(), field_->size(), copies_);
  Vector product(size());
  for (int k = 0; k < copies_; ++k) {
    part(product, copy(k)) =
        field_->multiply(precision.inner[0], table * precision.mixing.col(k));
  }
  return product;
}

void Correlated::visit_entries(const Precision& /*precision*/,
                               const EntryVisitor& /*visit*/) const {
  throw std::logic_error("A correlated field cannot be factorised.");
}

std::unique_ptr<const Structure> with_copies(std::unique_ptr<const Structure> field,
                                             const StructureSpec& spec) {
  if (!spec.has("copies")) return field;
  const auto copies = static_cast<Index>(spec.number("copies"));
  const Vector scales =
      spec.has("scales") ? spec.settings.at("scales") : Vector::Ones(copies);
  return std::make_unique<Correlated>(std::move(field), scales,
                                      static_cast<int>(spec.number("width")));
}

}  // namespace lcar
