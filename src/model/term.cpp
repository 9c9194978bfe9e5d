#include "model/term.h"

#include <stdexcept>
#include <utility>

#include "graph/extend.h"
#include "math/ordering.h"
#include "model/autoregressive.h"
#include "model/intrinsic.h"
#include "model/leroux.h"
#include "model/localised.h"

namespace lcar {
namespace {

std::unique_ptr<const Structure> make_structure(const TermSpec& spec, Monitor& monitor) {
  if (spec.structure == "intrinsic") {
    return std::make_unique<Intrinsic>(spec.graph, spec.nugget == Nugget::kShared);
  }
  if (spec.structure == "extended") {
    return std::make_unique<Intrinsic>(extend(spec.graph, spec.removed), false);
  }
  if (spec.structure == "leroux") {
    return std::make_unique<Leroux>(spec.graph, spec.rho, monitor);
  }
  if (spec.structure == "autoregressive") {
    return std::make_unique<Autoregressive>(spec.graph, spec.periods, monitor);
  }
  if (spec.structure == "localised") {
    return std::make_unique<Localised>(spec.graph, spec.log_det, spec.epsilon);
  }
  throw std::invalid_argument("Unknown structure: " + spec.structure);
}

double log_density(const VariancePrior& prior, const Variance& variance) {
  return prior.log_density(variance.log, variance.value);
}

}  // namespace

Term::Term(const TermSpec& spec, Monitor& monitor)
    : structure_(make_structure(spec, monitor)),
      mapped_(structure_->layout().position),
      nugget_(spec.nugget),
      variance_prior_(spec.variance_prior),
      nugget_prior_(spec.nugget_prior) {
  mapped_.resize(spec.mapped());
  if (spec.basis.cols() > 0) {
    basis_ = gather_rows(spec.basis, spec.node);  // Nodes without edges keep their order.
    averager_ = spec.basis.colwise().mean();
  } else {
    node_ = gather(mapped_, spec.node);
    averager_ = sum_by(Vector::Ones(spec.mapped()), mapped_, size()) / spec.mapped();
  }
}

Vector Term::to_rows(const Vector& effects) const {
  return has_basis() ? Vector(basis_ * effects) : gather(effects, node_);
}

void Term::reorder_rows(const Indices& order) {
  if (has_basis()) {
    basis_ = gather_rows(basis_, order);
  } else {
    node_ = gather(node_, order);
  }
}

double Term::log_prior(const Variance& smooth, const Variance& nugget) const {
  if (nugget_ == Nugget::kShared) {
    // A uniform share s has density s (1 - s) on the logit scale.
    const Variance total = Variance::from_value(smooth.value + nugget.value);
    return log_density(variance_prior_, total) + smooth.log + nugget.log - 2 * total.log;
  }
  return log_density(variance_prior_, smooth) +
         (has_nugget() ? log_density(nugget_prior_, nugget) : 0);
}

Hyper Term::admit(double smooth, double nugget, Shape shape) const {
  if (nugget_ == Nugget::kShared) {
    const double factor = variance_prior_.admit(smooth + nugget) / (smooth + nugget);
    smooth *= factor;
    nugget *= factor;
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
    return Eigen::Vector2d(variance_prior_.to_free(smooth + nugget),
                           std::log(smooth / nugget));
  }
  return Eigen::Vector2d(variance_prior_.to_free(smooth), nugget_prior_.to_free(nugget))
      .head(variance_count());
}

Hyper Term::from_free(const ConstVectorRef& free, double& log_prior) const {
  double smooth = variance_prior_.from_free(free[0], log_prior);
  double nugget = 1;
  if (nugget_ == Nugget::kShared) {
    nugget = smooth * logistic(-free[1]);
    smooth *= logistic(free[1]);
    log_prior += log_logistic_density(free[1]);
  } else if (has_nugget()) {
    nugget = nugget_prior_.from_free(free[1], log_prior);
  }
  return {Variance::from_value(smooth), Variance::from_value(nugget), {}};
}

void Term::report(const Hyper& hyper, std::vector<double>& out) const {
  const double smooth = hyper.smooth.value;
  const double nugget = hyper.nugget.value;
  if (nugget_ == Nugget::kShared) {
    out.insert(out.end(), {smooth + nugget, smooth / (smooth + nugget)});
  } else {
    out.push_back(smooth);
    if (has_nugget()) out.push_back(nugget);
  }
  for (const double shape : hyper.shape) out.push_back(structure_->report(shape));
}

}  // namespace lcar
