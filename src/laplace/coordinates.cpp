#include "laplace/coordinates.h"

#include <stdexcept>
#include <utility>

#include "math/logistic.h"

namespace lcar {
namespace {

int continuous_shapes(const Structure& structure) {
  return structure.candidates() > 0 ? 0 : structure.shape_count();
}

}  // namespace

Coordinates::Coordinates(const Model& model)
    : model_(model), terms_(model.terms_by_size()) {
  if (model.likelihood->has_dispersion()) groups_.push_back({0, ++size_});
  for (const int t : terms_) {
    const Term& term = model.terms[t];
    const int size = term.variance_count() + continuous_shapes(term.structure());
    groups_.push_back({size_, size_ + size});
    size_ += size;
    if (term.structure().candidates() == 0) continue;
    if (candidates_ > 1) throw std::invalid_argument("Only one shape can be discrete.");
    candidates_ = term.structure().candidates();
  }
  if (model.likelihood->has_dispersion() && size_ > 3) {
    groups_.erase(groups_.begin());
    groups_.front().begin = 0;
  }
}

Coordinates::Value Coordinates::at(const Vector& theta, const int candidate) const {
  Value value;
  value.hyper.terms.resize(terms_.size());
  int next = 0;
  if (model_.likelihood->has_dispersion()) {
    value.hyper.dispersion =
        model_.dispersion_prior.from_free(theta[next++], value.log_prior);
  }
  for (const int t : terms_) {
    const Term& term = model_.terms[t];
    Hyper hyper =
        term.from_free(theta.segment(next, term.variance_count()), value.log_prior);
    next += term.variance_count();
    for (int k = 0; k < continuous_shapes(term.structure()); ++k, ++next) {
      hyper.shape.push_back(logistic(theta[next]));
      value.log_prior += log_logistic_density(theta[next]);
    }
    value.log_prior += term.structure().log_shape_prior(hyper.shape);
    if (term.structure().candidates() > 0)
      hyper.shape = {(candidate + 0.5) / candidates_};
    value.hyper.terms[t] = std::move(hyper);
  }
  return value;
}

Vector Coordinates::start() const {
  Vector theta = Vector::Zero(size_);
  const double typical = 0.05 * model_.likelihood->typical_variance();
  const VariancePrior& prior = model_.dispersion_prior;
  int next = 0;
  if (model_.likelihood->has_dispersion())
    theta[next++] = prior.to_free(prior.admit(typical));
  for (const int t : terms_) {
    const Term& term = model_.terms[t];
    const double guess = typical * term.unit_variance();
    theta.segment(next, term.variance_count()) =
        term.to_free(term.admit(guess, guess / 2, {}));
    next += term.variance_count() + continuous_shapes(term.structure());
  }
  return theta;
}

}  // namespace lcar
