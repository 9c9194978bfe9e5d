#include "mcmc/sampler.h"

#include <algorithm>

namespace lcar {

Sampler::Sampler(const Model& model, const SamplerSettings& settings)
    : model_(model), settings_(settings), workers_(settings.chains) {}

void Sampler::extend(const int total, const Poll& poll) {
  std::int64_t before = 0;
  if (!workers_.front()) {
    warm_up(poll);
    before = static_cast<std::int64_t>(settings_.chains) * settings_.warmup;
  }
  run_tasks(
      settings_.chains, settings_.threads,
      [&](const int index, Monitor& monitor) {
        advance(*workers_[index], total, monitor);
      },
      [&](const std::int64_t done) { poll(before + done); });
}

// The chains of a clustered field then tell each other which modes they found.
void Sampler::warm_up(const Poll& poll) {
  const Task task = [&](const int index, Monitor& monitor) {
    workers_[index] = std::make_unique<Worker>(model_, settings_, index);
    workers_[index]->chain.warm_up(settings_.warmup, monitor);
  };
  run_tasks(settings_.chains, settings_.threads, task, poll);
  if (!model_.classes) return;
  std::vector<ClassJump*> jumps;
  jumps.reserve(workers_.size());
  for (const auto& worker : workers_) jumps.push_back(worker->chain.jump());
  ClassJump::pool(jumps);
}

void Sampler::advance(Worker& worker, const int total, Monitor& monitor) const {
  constexpr int kSummarised = 2000;  // Draws over all chains; more would add little.
  const int stride = std::max(total / std::max(kSummarised / settings_.chains, 1), 1);
  Chain& chain = worker.chain;
  worker.draws.plan(total, settings_.kept_effects);
  while (worker.draws.size() < total) {
    for (int step = 0; step < settings_.thin; ++step) {
      chain.iterate();
      monitor.step();
    }
    chain.stress(settings_.stress);
    if (worker.draws.size() % stride == 0) {
      worker.summary.add(chain.state(), chain.tuning().surrogate);
    }
    record(chain.state(), worker.draws);
  }
}

// A clustered field adds delta and the number of occupied classes, and each area's label.
// An uncertain pollutant adds its measurement variance, and each unit's error. The
// dispersion is last.
void Sampler::record(const State& state, Draws& draws) const {
  std::vector<Vector> effects;
  std::vector<const Hyper*> hyper;
  for (const TermState& term : state.terms) {
    effects.push_back(term.total());
    hyper.push_back(&term.hyper);
  }
  std::vector<double> others;
  std::vector<Vector> other_effects;
  if (model_.classes) {
    const Classes& classes = state.classes;
    effects.front() += gather(classes.intercept, classes.of);
    others.insert(others.end(), {classes.delta, static_cast<double>(classes.occupied())});
    if (draws.wants_effects()) {
      const Indices labels =
          gather(gather(classes.labels(), classes.of), model_.terms[0].mapped());
      other_effects.emplace_back(
          Eigen::Map<const Eigen::VectorXi>(labels.data(), count(labels))
              .cast<double>()
              .array() +
          1);
    }
  }
  for (const PollutantState& pollutant : state.pollutants) {
    if (pollutant.variance > 0) others.push_back(pollutant.variance);
    if (draws.wants_effects()) other_effects.push_back(pollutant.error);
  }
  if (model_.likelihood->has_dispersion())
    others.push_back(model_.likelihood->report(state.dispersion));
  double level = 0;
  for (int t = 0; t < count(effects); ++t)
    level += model_.terms[t].averager().dot(effects[t]);
  if (draws.wants_effects()) draws.add_effects(effects, other_effects);
  draws.add(state.beta, hyper, others, level);
}

std::vector<const Draws*> Sampler::draws() const {
  std::vector<const Draws*> result;
  result.reserve(workers_.size());
  for (const auto& worker : workers_) result.push_back(&worker->draws);
  return result;
}

Pointwise Sampler::pointwise() const {
  RunningSummary all(model_);
  for (const auto& worker : workers_) all.merge(worker->summary);
  return all.result();
}

}  // namespace lcar
