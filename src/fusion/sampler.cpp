#include "fusion/sampler.h"

namespace lcar::fusion {
namespace {

void run(Chain& chain, const int iterations, Monitor& monitor) {
  for (int i = 0; i < iterations; ++i) {
    chain.iterate();
    monitor.step();
  }
}

}  // namespace

Sampler::Sampler(const Model& model, const Settings& settings)
    : model_(model),
      settings_(settings),
      chains_(settings.chains),
      draws_(settings.chains) {}

void Sampler::extend(const int total, const Poll& poll) {
  const Task task = [&](const int index, Monitor& monitor) {
    advance(index, total, monitor);
  };
  run_tasks(settings_.chains, settings_.threads, task, poll);
}

void Sampler::advance(const int index, const int total, Monitor& monitor) {
  std::unique_ptr<Chain>& chain = chains_[index];
  if (!chain) {
    chain = std::make_unique<Chain>(model_, settings_.seed, index);
    run(*chain, settings_.warmup, monitor);
  }
  while (count(draws_[index]) < total) {
    run(*chain, settings_.thin, monitor);
    draws_[index].push_back(flatten(chain->parameters(), model_.shape));
  }
}

}  // namespace lcar::fusion
