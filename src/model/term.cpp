#include "model/term.h"

#include <stdexcept>
#include <utility>

#include "math/ordering.h"
#include "math/products.h"
#include "model/changes.h"
#include "model/correlated.h"

namespace lcar {
namespace {

double log_prior_of(const VariancePrior& prior, const Variance& variance) {
  return prior.log_density(variance.log, variance.value);
}

}  // namespace

Term::Term(const TermSpec& spec, Monitor& monitor)
    : name_(spec.name),
      structure_(with_copies(
          with_changes(make_structure(spec.structure, monitor), spec.structure),
          spec.structure)),
      dimension_(structure_->dimension()),
      spectrum_(std::async(std::launch::deferred,
                           [&structure = *structure_] { return Spectrum(structure); })),
      node_(spec.node),
      weight_(spec.weight),
      basis_(spec.basis),
      mapped_(structure_->layout().position),
      level_(spec.level),
      level_group_(spec.level_group),
      every_draw_(spec.every_draw),
      classes_(spec.classes),
      nugget_(spec.nugget),
      variance_prior_(spec.variance_prior),
      nugget_prior_(spec.nugget_prior),
      share_prior_(spec.structure.prior("share")) {
  const int periods = std::max(structure_->series_length(), 1);
  if (spec.effects > size() || (has_basis() && periods * basis_.cols() != size())) {
    throw std::invalid_argument("The term " + name_ + " does not match its structure.");
  }
  mapped_.resize(spec.effects);
  level_group_.resize(spec.effects);
  averager_ = sum_by(Vector::Ones(spec.effects), mapped_, size()) / spec.effects;
  if (!has_basis()) {
    node_ = gather(mapped_, spec.node);
  } else if (!repeats_basis()) {
    basis_ = gather_rows(spec.basis.transpose(), invert(mapped_)).transpose();
  }
}

Vector Term::means(const Vector& effects) const {
  const int groups = level_group_.empty() ? 1 : level_group_.back() + 1;
  if (groups == 1) return Vector::Constant(1, averager_.dot(effects));
  return sum_by(gather(effects, mapped_), level_group_, groups) * groups / count(mapped_);
}

Vector Term::to_rows(const Vector& effects) const {
  if (by_row_) return effects;
  Vector rows = has_basis() ? gather(combine_columns_in_turn(basis_, effects), node_)
                            : gather(effects, node_);
  if (weight_.size() > 0) rows.array() *= weight_.array();
  return rows;
}

Matrix Term::dense_design() const {
  Matrix design =
      gather_rows(has_basis() ? basis_ : Matrix::Identity(size(), size()), node_);
  if (weight_.size() > 0) design.array().colwise() *= weight_.array();
  return design;
}

Vector Term::node_sums(const Vector& rows) const {
  if (by_row_) return rows;
  const int nodes = has_basis() ? static_cast<int>(basis_.rows() * repeats()) : size();
  if (weight_.size() == 0) return sum_by(rows, node_, nodes);
  return sum_by(rows.cwiseProduct(weight_), node_, nodes);
}

Vector Term::from_rows(const Vector& rows) const {
  if (!has_basis()) return node_sums(rows);
  return column_products_in_turn(basis_, node_sums(rows));
}

Vector Term::node_weights(const Vector& rows) const {
  Vector sums =
      weight_.size() == 0 ? node_sums(rows) : node_sums(rows.cwiseProduct(weight_));
  if (!has_basis()) return sums;
  return column_products_in_turn(basis_.cwiseAbs2(), sums);
}

void Term::reorder_rows(const Indices& order) {
  node_ = gather(node_, order);
  if (weight_.size() > 0) weight_ = gather(weight_, order);
  by_row_ = !has_basis() && weight_.size() == 0 && count(node_) == size();
  for (int i = 0; by_row_ && i < size(); ++i) by_row_ = node_[i] == i;
}

double Term::unit_variance() const {
  const double used = (weight_.array() != 0).count();
  return used > 0 ? used / weight_.squaredNorm() : 1;
}

double Term::log_prior(const Variance& smooth, const Variance& nugget) const {
  if (nugget_ == Nugget::kShared) {
    // A uniform share s has density s (1 - s) on the logit scale.
    const Variance total = Variance::from_value(smooth.value + nugget.value);
    const double place = (smooth.value / total.value - share_prior_.lower) /
                         (share_prior_.upper - share_prior_.lower);
    if (!(place > 0 && place < 1)) return -std::numeric_limits<double>::infinity();
    return share_prior_.log_density(place) + log_prior_of(variance_prior_, total) +
           smooth.log + nugget.log - 2 * total.log;
  }
  return log_prior_of(variance_prior_, smooth) +
         (has_nugget() ? log_prior_of(nugget_prior_, nugget) : 0);
}

double Term::log_density(const Hyper& hyper, const Vector& smooth, const Vector& nugget,
                         Vector& statistics) const {
  structure_->summarise(smooth, statistics);
  return log_prior(hyper.smooth, hyper.nugget) + log_shape_density(hyper.shape) +
         log_gaussian(hyper.smooth, structure_->quadratic(statistics, hyper.shape)) +
         (has_nugget() ? log_gaussian(hyper.nugget, nugget.squaredNorm()) : 0);
}

Hyper Term::admit(double smooth, double nugget, Shape shape) const {
  if (nugget_ == Nugget::kShared) {
    const double total = variance_prior_.admit(smooth + nugget);
    smooth = total * share_prior_.value(smooth / (smooth + nugget));
    nugget = total - smooth;
  } else {
    smooth = variance_prior_.admit(smooth);
    nugget = nugget_prior_.admit(nugget);
  }
  return {Variance::from_value(smooth), Variance::from_value(nugget), std::move(shape)};
}

Vector Term::to_free(const Hyper& hyper) const {
  const double smooth = hyper.smooth.value;
  const double nugget = hyper.nugget.value;
  if (nugget_ == Nugget::kShared) {
    const double total = smooth + nugget;
    return Eigen::Vector2d(variance_prior_.to_free(total),
                           std::log((smooth - share_prior_.lower * total) /
                                    (nugget - (1 - share_prior_.upper) * total)));
  }
  return Eigen::Vector2d(variance_prior_.to_free(smooth), nugget_prior_.to_free(nugget))
      .head(free_variances());
}

Hyper Term::from_free(const ConstVectorRef& free, double& log_prior) const {
  if (has_fixed_variance()) return admit(1, 1, {});
  double smooth = variance_prior_.from_free(free[0], log_prior);
  double nugget = 1;
  if (nugget_ == Nugget::kShared) {
    const double range = share_prior_.upper - share_prior_.lower;
    nugget = smooth * (1 - share_prior_.upper + range * logistic(-free[1]));
    smooth *= share_prior_.value(logistic(free[1]));
    log_prior +=
        log_logistic_density(free[1]) + share_prior_.log_density(logistic(free[1]));
  } else if (has_nugget()) {
    nugget = nugget_prior_.from_free(free[1], log_prior);
  }
  return {Variance::from_value(smooth), Variance::from_value(nugget), {}};
}

Vector Term::report(const Hyper& hyper) const {
  const double smooth = hyper.smooth.value;
  const double nugget = hyper.nugget.value;
  if (has_fixed_variance()) return {};
  if (structure_->copies() > 1) {
    return structure_as<Correlated>().report_all(hyper.shape, smooth);
  }
  Vector values(variance_count() + count(hyper.shape));
  values[0] = smooth;
  if (has_nugget()) values[1] = nugget;
  if (nugget_ == Nugget::kShared)
    values.head(2) << smooth + nugget, smooth / (smooth + nugget);
  values.tail(count(hyper.shape)) = structure_->report(hyper.shape);
  return values;
}

Hyper Term::read_report(const Vector& values) const {
  if (has_fixed_variance()) return admit(1, 1, {});
  if (structure_->copies() > 1) return {{}, {}, structure_->read_report(values)};
  const double share = nugget_ == Nugget::kShared ? ShapePrior().place(values[1]) : 1;
  Hyper hyper{Variance::from_value(share * values[0]),
              {},
              structure_->read_report(values.tail(values.size() - variance_count()))};
  if (has_nugget()) {
    hyper.nugget = Variance::from_value(
        nugget_ == Nugget::kShared ? (1 - share) * values[0] : values[1]);
  }
  return hyper;
}

}  // namespace lcar
