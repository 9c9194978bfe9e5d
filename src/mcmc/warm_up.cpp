#include "mcmc/warm_up.h"

namespace lcar {

Window::Window(const Model& model)
    : model_(model),
      beta_(Vector::Zero(model.x.cols())),
      eta_(Vector::Zero(model.rows())),
      squares_(eta_),
      derivatives_{eta_, eta_},
      extras_(model.likelihood->extras(0)) {
  for (const Term& term : model.terms) {
    hyper_.push_back({{}, {}, Shape(term.structure().shape_count())});
    effects_.emplace_back(Vector::Zero(term.size()));
    structured_.push_back(effects_.back());
  }
}

void Window::add(const State& state) {
  const Derivatives at = model_.likelihood->derivatives(state.eta, state.extras);
  if (states_ > 0) {
    squares_ += (state.eta - eta_ / states_).cwiseAbs2() * (states_ / (states_ + 1.0));
  }
  ++states_;
  beta_ += state.beta;
  eta_ += state.eta;
  derivatives_.gradient += at.gradient;
  derivatives_.weight += at.weight;
  extras_.dispersion.array() += state.extras.dispersion.array().log();
  extras_.zero += state.extras.zero;
  visits_.push_back({{}, state.extras.dispersion});
  for (int t = 0; t < count(hyper_); ++t) {
    const Hyper& hyper = visits_.back().hyper.emplace_back(state.terms[t].hyper);
    effects_[t] += state.terms[t].total();
    structured_[t] += state.terms[t].smooth;
    hyper_[t].smooth.log += hyper.smooth.log;
    hyper_[t].nugget.log += hyper.nugget.log;
    for (int k = 0; k < count(hyper.shape); ++k) hyper_[t].shape[k] += hyper.shape[k];
  }
}

Tuning Window::tuning(const double usual_variance) const {
  Tuning tuning;
  tuning.hyper = hyper_;
  tuning.beta = beta_ / states_;
  tuning.centre = eta_ / states_;
  tuning.variance = squares_ / states_;
  tuning.extras = {(extras_.dispersion / states_).array().exp(), extras_.zero / states_};
  tuning.visits = visits_;
  for (const Vector& sum : effects_) tuning.effects.emplace_back(sum / states_);
  for (const Vector& sum : structured_) tuning.structured.emplace_back(sum / states_);
  // An average over dispersions would not be the likelihood at any of them.
  if (model_.likelihood->has_dispersion()) {
    tuning.surrogate = expand(*model_.likelihood, tuning.centre,
                              tuning.variance.cwiseSqrt(), tuning.extras);
    tuning.typical_weight = tuning.surrogate.weight.mean();
  } else {
    tuning.surrogate = Surrogate::about(
        tuning.centre, {derivatives_.gradient / states_, derivatives_.weight / states_});
  }
  const Vector cut = tuning.surrogate.weight.array() *
                     (1 - usual_variance / tuning.variance.array()).max(0);
  tuning.surrogate.weight -= cut;
  tuning.surrogate.linear -= cut.cwiseProduct(tuning.centre);
  for (Hyper& hyper : tuning.hyper) {
    hyper.smooth = Variance::from_log(hyper.smooth.log / states_);
    hyper.nugget = Variance::from_log(hyper.nugget.log / states_);
    for (double& shape : hyper.shape) shape /= states_;
  }
  return tuning;
}

}  // namespace lcar
