#include "mcmc/sampler.h"

#include <algorithm>

namespace lcar {

Sampler::Sampler(const Model& model, const SamplerSettings& settings)
    : model_(model), settings_(settings), workers_(settings.chains) {}

void Sampler::extend(const int total, const Poll& poll) {
  const Task task = [&](const int index, Monitor& monitor) {
    std::unique_ptr<Worker>& worker = workers_[index];
    if (!worker) {
      worker = std::make_unique<Worker>(model_, settings_, index);
      worker->chain.warm_up(settings_.warmup, monitor);
    }
    advance(*worker, total, monitor);
  };
  run_tasks(settings_.chains, settings_.threads, task, poll);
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
    if (worker.draws.size() % stride == 0) {
      worker.summary.add(chain.state(), chain.tuning().surrogate);
    }
    record(chain.state(), worker.draws);
  }
}

void Sampler::record(const State& state, Draws& draws) const {
  std::vector<Vector> effects;
  std::vector<const Hyper*> hyper;
  double level = 0;
  for (int t = 0; t < count(state.terms); ++t) {
    effects.push_back(state.terms[t].total());
    hyper.push_back(&state.terms[t].hyper);
    level += model_.terms[t].averager().dot(effects.back());
  }
  if (draws.wants_effects()) draws.add_effects(effects);
  draws.add(state.beta, hyper, level);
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
