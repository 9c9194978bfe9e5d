#include "laplace/latent.h"

#include <utility>

#include "math/products.h"

namespace lcar {

Setting::Setting(const Model& model, Hypers values)
    : hyper(std::move(values.terms)),
      dispersion(values.dispersion),
      precision(hyper.size()) {
  for (int t = 0; t < count(hyper); ++t) {
    model.terms[t].structure().assemble(hyper[t].shape, precision[t]);
  }
}

Latent::Latent(const Model& model) : model_(model), places_(model.terms.size()) {
  if (!model.exposure->is_linear()) own_design_ = model.x;
  const auto add_sparse = [&](const Term& term) {
    const Range range{sparse_size_, sparse_size_ + term.size()};
    elements_.push_back({term.node(), term.to_rows(Vector::Ones(term.size()))});
    for (int& index : elements_.back().index) index += range.begin;
    sparse_size_ = range.end;
    return range;
  };
  // In this order a long panel's precision is a band with a border.
  for (const int t : model.terms_by_size()) {
    const Term& term = model.terms[t];
    if (term.has_basis()) continue;
    if (term.has_nugget()) places_[t].nugget = add_sparse(term);
    places_[t].smooth = add_sparse(term);
  }
  for (int t = 0; t < count(places_); ++t) {
    const Term& term = model.terms[t];
    if (!term.has_basis()) continue;
    places_[t].smooth = {size(), size() + term.size()};
    Matrix wider(model.rows(), dense_design().cols() + term.size());
    wider << dense_design(), term.dense_design();
    own_design_ = std::move(wider);
  }
}

Vector Latent::linearise(const Vector& x) {
  if (model_.exposure->is_linear()) return to_rows(x);
  const Vector coefficients = part(x, beta());
  own_design_->leftCols(model_.x.cols()) = model_.x;
  Vector eta = to_rows(x) + model_.exposure->value(coefficients, {});
  own_design_->leftCols(model_.x.cols()) = model_.design_at(coefficients);
  return eta;
}

Vector Latent::to_rows(const ConstVectorRef& x) const {
  Vector eta = Vector::Zero(model_.rows());
  add_columns(dense_design(), x.tail(dense_design().cols()), eta);
  for (const auto& [index, weight] : elements_) {
    for (int i = 0; i < count(index); ++i) eta[i] += weight[i] * x[index[i]];
  }
  return eta;
}

Matrix Latent::to_rows(const Matrix& columns, const Range rows) const {
  Matrix eta = Matrix::Zero(rows.size(), columns.cols());
  add_product(rows_of(dense_design(), rows), columns.bottomRows(dense_design().cols()),
              eta);
  for (const auto& [index, weight] : elements_) {
    for (Index k = 0; k < columns.cols(); ++k) {
      for (int i = rows.begin; i < rows.end; ++i)
        eta(i - rows.begin, k) += weight[i] * columns(index[i], k);
    }
  }
  return eta;
}

Vector Latent::from_rows(const Vector& rows) const {
  Vector x = Vector::Zero(size());
  x.tail(dense_design().cols()) = column_products(dense_design(), rows);
  for (const auto& [index, weight] : elements_) {
    for (int i = 0; i < count(index); ++i) x[index[i]] += weight[i] * rows[i];
  }
  return x;
}

Vector Latent::effects(const ConstVectorRef& x, const int term) const {
  const Place& at = places_[term];
  Vector total = part(x, at.smooth);
  model_.terms[term].structure().project(total);
  if (at.nugget.size() > 0) total += part(x, at.nugget);
  return total;
}

Vector Latent::averager(const int term) const {
  const Place& at = places_[term];
  Vector f = Vector::Zero(size());
  part(f, at.smooth) = model_.terms[term].averager();
  if (at.nugget.size() > 0) part(f, at.nugget) = part(f, at.smooth);
  return f;
}

Vector Latent::prior_gradient(const Setting& setting, const Vector& x) const {
  Vector gradient(size());
  part(gradient, beta()) = model_.prior.gradient(part(x, beta()));
  for (int t = 0; t < count(places_); ++t) {
    const Place& at = places_[t];
    const Hyper& hyper = setting.hyper[t];
    part(gradient, at.smooth) =
        model_.terms[t].structure().multiply(setting.precision[t], part(x, at.smooth)) /
        -hyper.smooth.value;
    part(gradient, at.nugget) = part(x, at.nugget) / -hyper.nugget.value;
  }
  return gradient;
}

double Latent::log_prior(const Setting& setting, const Vector& x,
                         const Vector& gradient) const {
  double twice = x.dot(gradient) - model_.prior.mean.dot(part(gradient, beta()));
  for (int t = 0; t < count(places_); ++t) {
    const Hyper& hyper = setting.hyper[t];
    twice += model_.terms[t].structure().log_det(hyper.shape) -
             places_[t].smooth.size() * hyper.smooth.log -
             places_[t].nugget.size() * hyper.nugget.log;
  }
  return twice / 2;
}

}  // namespace lcar
