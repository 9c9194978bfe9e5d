#include "diagnostics/working_model.h"

#include <limits>
#include <numeric>
#include <stdexcept>

#include "model/steps.h"
#include "model/surrogate.h"

namespace lcar {

WorkingModel::WorkingModel(const Model& model, const WorkingPoint& point, Rng& rng)
    : model_(model) {
  const Vector eta = gather(point.eta, model.order);
  const Derivatives at = mean_derivatives(*model.likelihood, eta,
                                          gather(point.sd, model.order), point.extras);
  weight_ = at.weight.cwiseMax(1e-8 * at.weight.mean());
  response_ = eta + at.gradient.cwiseQuotient(weight_) - gather(point.held, model.order) -
              model.x * model.prior.mean;

  Indices terms(model.terms.size());
  std::iota(terms.begin(), terms.end(), 0);
  for (const int t : terms)
    hyper_.push_back(model.terms[t].read_report(point.hyper.at(t)));
  smoother_.emplace(model, terms, hyper_, weight_);
  smoother_->add_coefficients(model);
  for (const int t : terms) {
    const Term& term = model.terms[t];
    if (point.weights.at(t).size() > 0) {
      if (count(point.weights[t]) * term.structure().series_length() != term.size()) {
        throw std::invalid_argument("The weights do not match " + term.name() + ".");
      }
      smoother_->precision(t).weight = point.weights[t];
      term.structure().assemble(hyper_[t].shape, smoother_->precision(t));
    }
    if (!term.structure().is_mixture()) continue;
    if (count(point.effects.at(t)) != term.size()) {
      throw std::invalid_argument("The effects do not match " + term.name() + ".");
    }
    const Steps& steps = term.structure_as<Steps>();
    const Vector effects = sum_by(point.effects[t], term.mapped(), term.size());
    steps.draw_weights(steps.gaps(effects), hyper_[t].smooth.value,
                       smoother_->precision(t), rng);
  }
}

Vector WorkingModel::precision_times(const Vector& x, const double tolerance,
                                     Monitor& monitor) const {
  constexpr int kMostSteps = 20000;
  const Vector rows = gather(x, model_.order);
  Vector effects = Vector::Zero(smoother_->size());
  if (!smoother_->fit(rows, effects, {kMostSteps, 0, tolerance}, &monitor)) {
    return Vector::Constant(x.size(), std::numeric_limits<double>::quiet_NaN());
  }
  return gather(smoother_->weigh(rows - smoother_->to_rows(effects)), model_.position);
}

}  // namespace lcar
