#include "model/smoother.h"

#include <utility>

#include "math/dense_cholesky.h"
#include "math/products.h"

namespace lcar {

Smoother::Smoother(const Model& model, const Indices& terms,
                   const std::vector<Hyper>& hyper, const Vector& weight)
    : weight_(weight) {
  for (const int t : terms) {
    const Term& term = model.terms[t];
    const Range smooth{size_, size_ + term.size()};
    size_ += term.size() * term.variance_count();
    parts_.push_back(
        {term, hyper[t], {smooth, {smooth.end, size_}}, {}, term.node_weights(weight_)});
    term.structure().assemble(hyper[t].shape, parts_.back().precision);
  }
}

Vector Smoother::to_rows(const ConstVectorRef& effects) const {
  Vector rows = Vector::Zero(weight_.size());
  for (const Part& own : parts_) {
    Vector total = part(effects, own.place.smooth);
    if (own.term.has_nugget()) total += part(effects, own.place.nugget);
    rows += own.term.to_rows(total);
  }
  return rows;
}

void Smoother::add_coefficients(const Model& model) {
  if (model.x.cols() == 0) return;
  const DenseCholesky cholesky(cross_product(model.x, weight_, model.x) +
                               model.prior.precision);
  explained_ = tall_product(model.x, cholesky.inverse_root());
  explained_.array().colwise() *= weight_.array();
}

Vector Smoother::weigh(const Vector& rows) const {
  Vector weighted = weight_.cwiseProduct(rows);
  if (explained_.size() > 0) {
    add_columns(explained_, -column_products(explained_, rows), weighted);
  }
  return weighted;
}

// Z' times the weighted rows.
Vector Smoother::from_rows(const Vector& rows) const {
  const Vector weighted = weigh(rows);
  Vector result(size_);
  for (const Part& own : parts_) {
    part(result, own.place.smooth) = own.term.from_rows(weighted);
    if (own.term.has_nugget())
      part(result, own.place.nugget) = part(result, own.place.smooth);
  }
  return result;
}

// The posterior precision times `effects`.
Vector Smoother::multiply(const ConstVectorRef& effects) const {
  const bool is_diagonal = parts_.size() == 1 && explained_.size() == 0 &&
                           !parts_[0].term.has_basis() && !parts_[0].term.has_nugget();
  Vector product = is_diagonal ? Vector(parts_[0].weight.cwiseProduct(effects))
                               : from_rows(to_rows(effects));
  for (const Part& own : parts_) {
    part(product, own.place.smooth) +=
        own.term.structure().multiply(own.precision, part(effects, own.place.smooth)) /
        own.hyper.smooth.value;
    part(product, own.place.nugget) +=
        part(effects, own.place.nugget) / own.hyper.nugget.value;
  }
  return product;
}

// Solves each node's own equations, and keeps to the terms' constraints.
Vector Smoother::precondition(const Vector& residual) const {
  Vector result(size_);
  for (const Part& own : parts_) {
    const auto weight = own.weight.array();
    const auto prior = own.precision.diagonal.array() / own.hyper.smooth.value;
    Vector smooth = part(residual, own.place.smooth);
    own.term.structure().project(smooth);
    if (own.term.has_nugget()) {
      Vector nugget = part(residual, own.place.nugget);
      own.term.structure().project(nugget);
      const Eigen::ArrayXd variance = (weight + 1 / own.hyper.nugget.value).inverse();
      smooth = (smooth.array() - weight * variance * nugget.array()) /
               (prior + weight * variance / own.hyper.nugget.value);
      nugget = variance * (nugget.array() - weight * smooth.array());
      own.term.structure().project(nugget);
      part(result, own.place.nugget) = nugget;
    } else {
      smooth.array() /= prior + weight;
    }
    own.term.structure().project(smooth);
    part(result, own.place.smooth) = smooth;
  }
  return result;
}

bool Smoother::fit(const Vector& observed, VectorRef effects, const Accuracy& accuracy,
                   Monitor* const monitor) const {
  Vector residual = from_rows(observed);
  Vector direction = precondition(residual);
  const double target = accuracy.of_first * residual.dot(direction);
  if (!effects.isZero(0)) {
    residual -= multiply(effects);
    direction = precondition(residual);
  }
  double error = residual.dot(direction);
  // The second bound stops the search where the terms can take up none of the pattern,
  // and only rounding error is left to fit.
  const double floor = std::max(target, 1e-20 * weight_.dot(observed.cwiseAbs2()));
  double misfit = accuracy.of_misfit > 0 ? observed.dot(weigh(observed)) : 0;
  const auto is_done = [&] {
    return error <= std::max(floor, accuracy.of_misfit * misfit);
  };
  for (int step = 0; step < accuracy.steps && !is_done(); ++step) {
    if (monitor != nullptr) monitor->step();
    const Vector product = multiply(direction);
    const double length = error / direction.dot(product);
    misfit -= length * error;
    effects += length * direction;
    residual -= length * product;
    const Vector scaled = precondition(residual);
    const double previous = std::exchange(error, residual.dot(scaled));
    direction = scaled + error / previous * direction;
  }
  return is_done();
}

Matrix Smoother::fit_columns(const Matrix& observed) const {
  Matrix effects = Matrix::Zero(size_, observed.cols());
  for (Index k = 0; k < observed.cols(); ++k) fit(observed.col(k), effects.col(k));
  return effects;
}

}  // namespace lcar
