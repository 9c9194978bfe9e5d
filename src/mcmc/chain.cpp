#include "mcmc/chain.h"

#include <algorithm>
#include <utility>

#include "mcmc/warm_up.h"

namespace lcar {
namespace {

// A variance from 0.02 to 1 times the typical one.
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

Chain::Chain(const Model& model, const Plan& plan, const std::uint64_t seed,
             const int stream, const int threads, const int start)
    : model_(model),
      plan_(plan),
      rng_(seed, stream),
      helper_(1, plan.uses_helper ? threads : 1),
      turns_(plan.rows.size()) {
  for (const Plan::Row& row : plan.rows) {
    updates_.push_back(row.make({model, plan.policy, rng_, helper_, start}));
    if (ModeJump* jump = updates_.back()->as_mode_jump()) jumps_.push_back(jump);
  }
}

// Draws from the surrogate's posterior, expanded first about the data themselves and
// then about the draws: a noisy form of iteratively reweighted least squares.
void Chain::start(Monitor& monitor) {
  constexpr int kRounds = 3;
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
  state_.exposure = model_.exposure->start();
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
      run(Timing::kEachSweep, Proposal::kStart);
      run(Timing::kEachIteration, Proposal::kStart);
    }
  };
  for (int step = 0; step < plan_.linearisations; ++step) {
    run_round(likelihood.start(), 1);
  }
  for (int round = 0; round < kRounds; ++round) {
    run_round(round == 0 ? likelihood.start() : Vector(state_.eta), plan_.start_sweeps);
  }
  for (int row = 0; row < count(updates_); ++row) {
    if (plan_.rows[row].waits) updates_[row]->run(state_, Proposal::kStart, rng_);
  }
  state_.evaluate(model_);
}

// Short runs from each kind of starting point first find the posterior's modes.
void Chain::warm_up(const int iterations, Monitor& monitor) {
  for (int start = 1; start <= plan_.starts; ++start) {
    Chain pilot(model_, plan_, rng_.index(1 << 30), 0, 1, start);
    pilot.adapt(std::min(iterations / 10, 200), 0, monitor);
    learn(pilot);
  }
  adapt(iterations, 1, monitor);
  for (const auto& update : updates_) update->reset_tally();
}

void Chain::learn(const Chain& from) {
  for (ModeJump* jump : jumps_) {
    jump->modes.push_back(jump->describe(from.state_, from.tuning_));
  }
}

void Chain::share_modes(const std::vector<Chain*>& chains) {
  for (int k = 0; k < count(chains.front()->jumps_); ++k) {
    std::vector<ModeJump::Mode> all;
    for (const Chain* chain : chains) {
      const std::vector<ModeJump::Mode>& own = chain->jumps_[k]->modes;
      all.insert(all.end(), own.begin(), own.end());
    }
    for (Chain* chain : chains) chain->jumps_[k]->modes = all;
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
    for (ModeJump* jump : jumps_) jump->early = steps < left;
    Window window(model_);
    for (int step = 1; step <= steps; ++step) {
      iterate();
      if (iterations_ % round_up(plan_.policy.climb_period) == 0) climb();
      if (step % stride == 0) window.add(state_);
      monitor.step(reported);
    }
    tune(window.tuning(plan_.policy.surrogate_variance));
    if (steps == left) learn(*this);
    left -= steps;
  }
}

void Chain::climb() {
  for (int row = 0; row < count(updates_); ++row) {
    if (plan_.rows[row].climbs) updates_[row]->run(state_, Proposal::kClimb, rng_);
  }
}

void Chain::tune(Tuning tuning) {
  tuning_ = std::move(tuning);
  linearise(model_, tuning_);
  for (const auto& update : updates_) update->retune(tuning_);
}

void Chain::iterate() {
  if (++iterations_ % plan_.walk_period == 0) {
    for (const Timing timing :
         {Timing::kEachSweep, Timing::kSafeguard, Timing::kEachIteration}) {
      run(timing, Proposal::kWalk);
    }
  }
  for (int sweep = 0; sweep < plan_.sweeps; ++sweep) {
    run(Timing::kEachSweep, Proposal::kSurrogate);
    if (sweep == 0) run(Timing::kEachIteration, Proposal::kSurrogate);
  }
}

void Chain::stress(const int repeats) {
  for (int round = 0; round < repeats; ++round) {
    run(Timing::kEachIteration, Proposal::kWalk);
    for (int row = 0; row < count(updates_); ++row) {
      if (plan_.rows[row].stressed)
        updates_[row]->run(state_, Proposal::kSurrogate, rng_);
    }
  }
}

bool Chain::is_relieved(const int row) const {
  const int stand_in = plan_.rows[row].stand_in;
  return stand_in >= 0 && updates_[stand_in]->stands_in();
}

Timing Chain::timing_of(const int row, const Proposal proposal) const {
  const Plan::Row& planned = plan_.rows[row];
  return proposal == Proposal::kSurrogate && is_relieved(row) ? planned.reduced
                                                              : planned.timing;
}

int Chain::period_of(const int row) const {
  return plan_.rows[row].period * (is_relieved(row) ? plan_.rows[row].relief : 1);
}

// An update with a period takes its ordinary turns in rotation, and its walks at random.
bool Chain::takes_turn(const int row, const Proposal proposal) {
  if (proposal == Proposal::kStart) return !plan_.rows[row].waits;
  const int period = period_of(row);
  if (period == 1) return true;
  if (proposal == Proposal::kWalk) return rng_.index(period) == 0;
  return ++turns_[row] % period == 0;
}

void Chain::run(const Timing timing, const Proposal proposal) {
  for (int row = 0; row < count(updates_); ++row) {
    if (timing_of(row, proposal) == timing && takes_turn(row, proposal)) {
      updates_[row]->run(state_, proposal, rng_);
    }
  }
}

int Chain::iterations_between(const int row) const {
  const int period = period_of(row);
  const Timing timing = timing_of(row, Proposal::kSurrogate);
  if (timing == Timing::kSafeguard || !updates_[row]->runs(Proposal::kSurrogate)) {
    return period * plan_.walk_period;
  }
  return timing == Timing::kEachSweep ? 1 + (period - 1) / plan_.sweeps : period;
}

}  // namespace lcar
