#include "model/model.h"

#include <stdexcept>
#include <utility>

#include "math/ordering.h"

namespace lcar {
namespace {

std::unique_ptr<const Exposure> make_exposure(const ModelSpec& spec,
                                              const Indices& order) {
  if ((spec.within && spec.uncertain) ||
      (spec.joint_errors && (spec.within || spec.uncertain))) {
    throw std::invalid_argument("A model has at most one exposure.");
  }
  if (spec.joint_errors) return std::make_unique<JointErrors>(*spec.joint_errors, order);
  if (spec.within) return std::make_unique<Within>(*spec.within, order);
  if (spec.uncertain) return std::make_unique<Uncertain>(*spec.uncertain, order);
  return std::make_unique<Exposure>(count(order));
}

}  // namespace

Model::Model(const ModelSpec& spec, Monitor& monitor)
    : dispersion_prior(spec.dispersion_prior),
      dispersion_units(spec.dispersion_units),
      zero_prior(spec.zero_prior),
      prior(spec.prior) {
  for (const TermSpec& term : spec.terms) terms.emplace_back(term, monitor);
  const Term* largest = terms.empty() ? nullptr : &terms[terms_by_size().front()];
  order = order_by(count(spec.response.y), [&](const int row) {
    return largest == nullptr ? 0 : largest->node()[row];
  });
  position = invert(order);
  for (Term& term : terms) term.reorder_rows(order);
  response = spec.response.select(order);
  likelihood = std::make_unique<Likelihood>(response);
  x = gather_rows(spec.x, order);
  exposure = make_exposure(spec, order);
}

Indices Model::terms_by_size() const {
  return order_by(count(terms), [&](const int t) {
    return std::make_pair(-terms[t].size(), terms[t].name());
  });
}

double Model::log_dispersion_weight(const Vector& dispersion) const {
  const auto log_prior = [&](const double value) {
    return dispersion_prior.log_density(std::log(value), value);
  };
  const double constant = likelihood->total_constant(dispersion);
  if (dispersion_units.size() == 0)
    return constant + dispersion.unaryExpr(log_prior).sum();
  return constant + dispersion.cwiseQuotient(dispersion_units).unaryExpr(log_prior).sum();
}

Matrix Model::design_at(const Vector& beta) const {
  Matrix design = x;
  exposure->add_derivative(beta, exposure->start(), design);
  return design;
}

}  // namespace lcar
