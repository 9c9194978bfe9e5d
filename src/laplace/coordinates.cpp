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
    const int size = term.free_variances() + continuous_shapes(term.structure());
    if (size > 0) groups_.push_back({size_, size_ + size});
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
        term.from_free(theta.segment(next, term.free_variances()), value.log_prior);
    next += term.free_variances();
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

// `theta` with the variances that the priors allow near those of `hyper`.
Vector Coordinates::with_variances(const Hypers& hyper, Vector theta) const {
  const VariancePrior& prior = model_.dispersion_prior;
  int next = 0;
  if (model_.likelihood->has_dispersion())
    theta[next++] = prior.to_free(prior.admit(hyper.dispersion));
  for (const int t : terms_) {
    const Term& term = model_.terms[t];
    theta.segment(next, term.free_variances()) = term.to_free(
        term.admit(hyper.terms[t].smooth.value, hyper.terms[t].nugget.value, {}));
    next += term.free_variances() + continuous_shapes(term.structure());
  }
  return theta;
}

Vector Coordinates::start() const {
  Hypers hyper{{}, 0.05 * model_.likelihood->typical_variance()};
  for (const Term& term : model_.terms) {
    const double guess = hyper.dispersion * term.unit_variance();
    hyper.terms.push_back(
        {Variance::from_value(guess), Variance::from_value(guess / 2), {}});
  }
  return with_variances(hyper, Vector::Zero(size_));
}

// A field that takes over starts with little dependence.
std::vector<Vector> Coordinates::rival_starts(const Vector& theta) const {
  struct Rival {
    double* variance;
    double unit;
    Range shape;
  };
  Hypers hyper = at(theta, 0).hyper;
  std::vector<std::vector<Rival>> contests;
  int nodes = model_.rows();
  int next = 0;
  contests.emplace_back();
  if (model_.likelihood->has_dispersion()) {
    contests.back().push_back({&hyper.dispersion, 1, {}});
    ++next;
  }
  for (const int t : terms_) {
    const Term& term = model_.terms[t];
    const int shapes = next + term.free_variances();
    next = shapes + continuous_shapes(term.structure());
    if (term.has_basis() || term.has_fixed_variance()) continue;
    if (2 * term.size() < nodes) contests.emplace_back();
    nodes = term.size();
    Hyper& own = hyper.terms[t];
    contests.back().push_back({&own.smooth.value, term.unit_variance(), {shapes, next}});
    if (term.has_nugget())
      contests.back().push_back({&own.nugget.value, term.unit_variance(), {}});
  }
  const Hypers found = hyper;
  std::vector<Vector> starts;
  for (const std::vector<Rival>& rivals : contests) {
    double total = 0;
    for (const Rival& rival : rivals) total += *rival.variance / rival.unit;
    for (int k = 0; k < count(rivals) && count(rivals) > 1; ++k) {
      for (const Rival& rival : rivals) *rival.variance = rival.unit * total / 50;
      *rivals[k].variance *= 50;
      starts.push_back(with_variances(hyper, theta));
      part(starts.back(), rivals[k].shape).setConstant(-2);
    }
    for (int t = 0; t < count(terms_); ++t) hyper.terms[t] = found.terms[t];
    hyper.dispersion = found.dispersion;
  }
  return starts;
}

}  // namespace lcar
