#include "mcmc/chain.h"

#include <algorithm>
#include <utility>

#include "mcmc/warm_up.h"

namespace lcar {
namespace {

using Timing = Schedule::Timing;

// From 0.02 to 1 times the typical one.
double random_variance(const Likelihood& likelihood, Rng& rng) {
  return likelihood.typical_variance() * std::pow(0.02, rng.uniform());
}

// Zero effects, with random variances, and shapes from 0.1 to 0.9.
TermState disperse(const Term& term, const Likelihood& likelihood, Rng& rng) {
  const double smooth = term.unit_variance() * random_variance(likelihood, rng);
  const double nugget = term.unit_variance() * random_variance(likelihood, rng);
  Shape shape(term.structure().shape_count());
  for (double& value : shape) value = 0.1 + 0.8 * rng.uniform();
  TermState state;
  state.smooth.setZero(term.size());
  state.nugget.setZero(term.has_nugget() ? term.size() : 0);
  state.hyper = term.admit(smooth, nugget, std::move(shape));
  term.structure().assemble(state.hyper.shape, state.precision);
  return state;
}

}  // namespace

Chain::Chain(const Model& model, const std::uint64_t seed, const int stream,
             const int start)
    : model_(model), rng_(seed, stream), schedule_(make_schedule(model, start, rng_)) {}

// Draws from the surrogate's posterior, expanded first about the data themselves and
// then about the draws: a noisy form of iteratively reweighted least squares.
void Chain::start(Monitor& monitor) {
  constexpr int kRounds = 3;
  constexpr int kSweeps = 4;
  const Likelihood& likelihood = *model_.likelihood;
  state_.beta.setZero(model_.x.cols());
  state_.eta.setZero(model_.rows());
  state_.log_kernel.setZero(model_.rows());
  state_.extras =
      likelihood.extras(model_.dispersion_prior.admit(random_variance(likelihood, rng_)));
  std::vector<Hyper> hyper;
  for (const Term& term : model_.terms) {
    state_.terms.push_back(disperse(term, likelihood, rng_));
    hyper.push_back(state_.terms.back().hyper);
  }
  for (const UncertainPollutant& pollutant : model_.uncertain.pollutants) {
    state_.pollutants.push_back({Vector::Zero(pollutant.mean.size())});
  }
  const auto run_round = [&](const Vector& centre, const int sweeps) {
    Tuning tuning;
    tuning.surrogate =
        Surrogate::about(centre, likelihood.derivatives(centre, state_.extras));
    tuning.extras = state_.extras;
    tuning.hyper = hyper;
    tuning.beta = state_.beta;
    tuning.centre = centre;
    tuning.variance.setZero(centre.size());
    tune(std::move(tuning));
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      monitor.check();
      run(Timing::kLocal, Proposal::kStart);
      run(Timing::kGlobal, Proposal::kStart);
    }
  };
  for (int step = 0; step < schedule_.linearisations; ++step) {
    run_round(likelihood.start(), 1);
  }
  for (int round = 0; round < kRounds; ++round) {
    run_round(round == 0 ? likelihood.start() : Vector(state_.eta), kSweeps);
  }
  for (const Schedule::Step& step : schedule_.steps) {
    if (step.waits) step.update->apply(state_, Proposal::kStart, rng_);
  }
  state_.log_kernel = likelihood.log_kernel(state_.eta, state_.extras);
}

// Short runs from each kind of starting point first find the posterior's modes.
void Chain::warm_up(const int iterations, Monitor& monitor) {
  for (int start = 1; start <= schedule_.starts; ++start) {
    Chain pilot(model_, rng_.index(1 << 30), 0, start);
    pilot.adapt(std::min(iterations / 10, 200), 0, monitor);
    learn(pilot);
  }
  adapt(iterations, 1, monitor);
}

void Chain::learn(const Chain& from) {
  for (ModeJump* jump : schedule_.jumps) {
    jump->modes.push_back(jump->describe(from.state_, from.tuning_));
  }
}

void Chain::share_modes(const std::vector<Chain*>& chains) {
  for (int k = 0; k < count(chains.front()->schedule_.jumps); ++k) {
    std::vector<ModeJump::Mode> all;
    for (const Chain* chain : chains) {
      const std::vector<ModeJump::Mode>& own = chain->schedule_.jumps[k]->modes;
      all.insert(all.end(), own.begin(), own.end());
    }
    for (Chain* chain : chains) chain->schedule_.jumps[k]->modes = all;
  }
}

// The windows double in length, and the last takes what is left. Each iteration counts as
// `reported` steps.
void Chain::adapt(const int iterations, const int reported, Monitor& monitor) {
  constexpr int kStatesPerWindow = 64;
  start(monitor);
  for (int left = iterations, length = 4; left > 0; length *= 2) {
    const int steps = length > left / 3 ? left : length;
    const int stride = std::max(steps / kStatesPerWindow, 1);
    for (ModeJump* jump : schedule_.jumps) jump->early = steps < left;
    Window window(model_);
    for (int step = 1; step <= steps; ++step) {
      iterate();
      if (step % stride == 0) window.add(state_);
      monitor.step(reported);
    }
    tune(window.tuning());
    if (steps == left) learn(*this);
    left -= steps;
  }
}

void Chain::tune(Tuning tuning) {
  tuning_ = std::move(tuning);
  tuning_.x = model_.design_at(tuning_.beta);
  if (model_.within) tuning_.offset = model_.within->offset(tuning_.beta);
  for (const Schedule::Step& step : schedule_.steps) step.update->tune(tuning_);
}

void Chain::iterate() {
  if (++iterations_ % schedule_.walk_period == 0) {
    for (const Timing timing : {Timing::kLocal, Timing::kRare, Timing::kGlobal}) {
      run(timing, Proposal::kWalk);
    }
  }
  for (int sweep = 0; sweep < schedule_.sweeps; ++sweep) {
    run(Timing::kLocal, Proposal::kSurrogate);
    if (sweep == 0) run(Timing::kGlobal, Proposal::kSurrogate);
  }
}

void Chain::stress(const int repeats) {
  for (int round = 0; round < repeats; ++round) {
    run(Timing::kGlobal, Proposal::kWalk);
    for (const Schedule::Step& step : schedule_.steps) {
      if (step.stressed) step.update->apply(state_, Proposal::kSurrogate, rng_);
    }
  }
}

void Chain::run(const Timing timing, const Proposal proposal) {
  for (const Schedule::Step& step : schedule_.steps) {
    const bool is_led =
        proposal == Proposal::kSurrogate && step.leader && step.leader->leads();
    if ((is_led ? step.led : step.timing) != timing) continue;
    if (step.waits && proposal == Proposal::kStart) continue;
    step.update->apply(state_, proposal, rng_);
  }
}

}  // namespace lcar
