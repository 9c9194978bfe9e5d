#include "mcmc/sampler.h"

#include <algorithm>
#include <limits>

namespace lcar {
namespace {

// The nodes whose effects are also needed without the nugget's: all of a term's steps,
// for their boundaries, and the last period of its changes, for a forecast.
Indices structured_nodes(const Term& term) {
  const Structure& structure = term.structure();
  const Indices& nodes = term.mapped();
  if (!term.has_nugget()) return {};
  if (structure.is_mixture()) return nodes;
  if (structure.series_length() == 0) return {};
  return {nodes.end() - count(nodes) / structure.series_length(), nodes.end()};
}

}  // namespace
namespace {

// Records delta, the number of occupied classes, and each node's label, counted from 1.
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
    : ChainRunner(settings.chains, settings),
      model_(model),
      settings_(settings),
      plan_(make_plan(model, settings.policy)),
      workers_(settings.chains) {}

void Sampler::warm_up(const int chain, const int iterations, Monitor& monitor) {
  workers_[chain] = std::make_unique<Worker>(model_, plan_, settings_.seed, chain,
                                             settings_.threads / settings_.chains);
  workers_[chain]->chain.warm_up(iterations, monitor);
}

void Sampler::finish_warm_up() {
  std::vector<Chain*> chains;
  chains.reserve(workers_.size());
  for (const auto& worker : workers_) chains.push_back(&worker->chain);
  Chain::share_modes(chains);
}

// The stride is a power of 2, as that of the effects is, so the two fall on the same
// draws.
void Sampler::expect_draws(const int total) {
  constexpr int kSummarised = 2000;  // Draws over all chains; more would add little.
  const int enough = std::max(kSummarised / settings_.chains, 1);
  summary_stride_ = 1;
  while (total / (2 * summary_stride_) >= enough) summary_stride_ *= 2;
  for (const auto& worker : workers_) worker->draws.plan(total, settings_.kept_effects);
}

void Sampler::record(const int chain) {
  Worker& worker = *workers_[chain];
  worker.chain.stress(settings_.stress);
  const State& state = worker.chain.state();
  const bool summarised = worker.draws.in_hand() % summary_stride_ == 0;
  const bool kept = settings_.predictive && worker.draws.wants_effects();
  if (summarised || kept) {
    const Vector predictive = worker.summary.log_predictive(state, worker.chain.tuning());
    if (summarised) worker.summary.add(state, predictive);
    if (kept)
      worker.draws.add_effects("predictive", "", gather(predictive, model_.position));
  }
  record_parameters(state, worker.draws);
}

void Sampler::record_parameters(const State& state, Draws& draws) const {
  for (int t = 0; t < count(model_.terms); ++t) {
    const Term& term = model_.terms[t];
    const Vector effects = state.terms[t].total();
    draws.add_term(term, state.terms[t].hyper, term.means(effects), effects);
    if (const Indices nodes = structured_nodes(term); !nodes.empty()) {
      draws.add_effects("structured", term.name(), gather(state.terms[t].smooth, nodes));
    }
    if (term.structure().series_length() > 0) {
      draws.add_effects("weights", term.name(), state.terms[t].precision.weight);
    }
    if (term.classes()) record_classes(term, state.terms[t].classes, draws);
  }
  model_.exposure->record(state.exposure, draws);
  draws.finish(model_, state.beta, state.extras);
}

std::vector<const Draws*> Sampler::draws() const {
  std::vector<const Draws*> result;
  result.reserve(workers_.size());
  for (const auto& worker : workers_) result.push_back(&worker->draws);
  return result;
}

Pointwise Sampler::pointwise() const {
  RunningSummary all(model_, plan_);
  for (const auto& worker : workers_) all.merge(worker->summary);
  return all.result();
}

std::vector<UpdateReport> Sampler::updates() const {
  std::vector<UpdateReport> reports;
  for (int row = 0; row < count(plan_.rows); ++row) {
    UpdateReport report{plan_.rows[row], std::numeric_limits<int>::max(), {}};
    for (const auto& worker : workers_) {
      report.every = std::min(report.every, worker->chain.iterations_between(row));
      report.tally.add(worker->chain.tally(row));
    }
    reports.push_back(report);
  }
  return reports;
}

}  // namespace lcar
