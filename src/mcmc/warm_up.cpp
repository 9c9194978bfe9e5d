#include "mcmc/warm_up.h"

namespace lcar {

Window::Window(const Model& model)
    : model_(model),
      beta_(Vector::Zero(model.x.cols())),
      eta_(Vector::Zero(model.rows())),
      squares_(eta_),
      derivatives_{eta_, eta_} {
  for (const Term& term : model.terms) {
    hyper_.push_back({{}, {}, Shape(term.structure().shape_count())});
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
  for (int t = 0; t < count(hyper_); ++t) {
    const Hyper& hyper = state.terms[t].hyper;
    hyper_[t].smooth.log += hyper.smooth.log;
    hyper_[t].nugget.log += hyper.nugget.log;
    for (int k = 0; k < count(hyper.shape); ++k) hyper_[t].shape[k] += hyper.shape[k];
  }
}

Tuning Window::tuning() const {
  const Derivatives mean{derivatives_.gradient / states_, derivatives_.weight / states_};
  Tuning tuning{Surrogate::about(eta_ / states_, mean),
                hyper_,
                beta_ / states_,
                {},
                {},
                eta_ / states_,
                squares_ / states_};
  for (Hyper& hyper : tuning.hyper) {
    hyper.smooth = Variance::from_log(hyper.smooth.log / states_);
    hyper.nugget = Variance::from_log(hyper.nugget.log / states_);
    for (double& shape : hyper.shape) shape /= states_;
  }
  return tuning;
}

}  // namespace lcar
