#include "mcmc/sampler.h"

#include <algorithm>

namespace lcar {
namespace {

// delta and the number of occupied classes, and each node's label from 1.
void record_classes(const Term& term, const Classes& classes, Draws& draws) {
  draws.add_parameters("classes", term.name(),
                       Eigen::Vector2d(classes.delta, classes.occupied()));
  if (!draws.wants_effects()) return;
  const Indices labels = gather(gather(classes.labels(), classes.of), term.mapped());
  const Eigen::Map<const Eigen::ArrayXi> view(labels.data(), count(labels));
  draws.add_effects("labels", term.name(), Vector(view.cast<double>() + 1));
}

}  // namespace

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

// The chains then tell each other which modes they found.
void Sampler::warm_up(const Poll& poll) {
  const Task task = [&](const int index, Monitor& monitor) {
    workers_[index] = std::make_unique<Worker>(model_, settings_, index);
    workers_[index]->chain.warm_up(settings_.warmup, monitor);
  };
  run_tasks(settings_.chains, settings_.threads, task, poll);
  std::vector<Chain*> chains;
  chains.reserve(workers_.size());
  for (const auto& worker : workers_) chains.push_back(&worker->chain);
  Chain::share_modes(chains);
}

void Sampler::advance(Worker& worker, const int total, Monitor& monitor) const {
  constexpr int kSummarised = 2000;  // Draws over all chains; more would add little.
  // A power of 2, as the effects' stride is, so that the two fall on the same draws.
  int stride = 1;
  while (total / (2 * stride) >= std::max(kSummarised / settings_.chains, 1)) stride *= 2;
  Chain& chain = worker.chain;
  worker.draws.plan(total, settings_.kept_effects);
  while (worker.draws.size() < total) {
    for (int step = 0; step < settings_.thin; ++step) {
      chain.iterate();
      monitor.step();
    }
    chain.stress(settings_.stress);
    const bool summarised = worker.draws.size() % stride == 0;
    const bool kept = settings_.predictive && worker.draws.wants_effects();
    if (summarised || kept) {
      const Vector predictive =
          worker.summary.log_predictive(chain.state(), chain.tuning());
      if (summarised) worker.summary.add(chain.state(), predictive);
      if (kept)
        worker.draws.add_effects("predictive", "", gather(predictive, model_.position));
    }
    record(chain.state(), worker.draws);
  }
}

void Sampler::record(const State& state, Draws& draws) const {
  for (int t = 0; t < count(model_.terms); ++t) {
    const Term& term = model_.terms[t];
    const Vector effects = state.terms[t].total();
    draws.add_term(term, state.terms[t].hyper, term.means(effects), effects);
    if (term.structure().is_mixture() && term.has_nugget()) {
      draws.add_effects("structured", term.name(),
                        gather(state.terms[t].smooth, term.mapped()));
    }
    if (term.classes()) record_classes(term, state.terms[t].classes, draws);
  }
  for (int k = 0; k < count(state.pollutants); ++k) {
    const UncertainPollutant& pollutant = model_.uncertain.pollutants[k];
    if (pollutant.has_variance()) {
      draws.add_parameter("measurement", pollutant.name, state.pollutants[k].variance);
    }
    draws.add_effects("errors", pollutant.name, state.pollutants[k].error);
  }
  draws.finish(model_, state.beta, state.extras);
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
