#include "laplace/finders.h"

#include <algorithm>

namespace lcar {
namespace {

// A second worker repays its set-up on a large model, but it doubles the factor's memory.
int count_workers(const ModeFinder& finder) {
  constexpr int kLeastSize = 2000;
  constexpr Index kMostEntries = 10000000;
  const bool repays = finder.latent().size() >= kLeastSize &&
                      finder.gaussian().sparse_block().sparse().entries() <= kMostEntries;
  return repays ? HelperThread::kWorkers : 1;
}

}  // namespace

Finders::Finders(const Model& model, const Vector& eta, const int cores, Monitor& monitor)
    : model_(model),
      monitor_(monitor),
      finders_{std::make_unique<ModeFinder>(model, eta, monitor)},
      workers_(count_workers(*finders_[0])),
      helper_(workers_, std::min(workers_, cores)) {}

// A search that was made alone has found a better centre, so the others start from there.
void Finders::share(const int workers, const Job& job) {
  const Vector lead = has_led_ ? finders_[0]->mode() : Vector();
  has_led_ = workers == 1;
  const auto run = [&](const int worker, int /*thread*/) {
    std::unique_ptr<ModeFinder>& own = finders_[worker];
    if (!own)
      own = std::make_unique<ModeFinder>(model_, model_.likelihood->start(), monitor_);
    if (worker > 0 && lead.size() > 0) own->start_from(lead);
    job(worker, *own);
  };
  if (workers == 1) return run(0, 0);
  helper_.share(run, [&] {
    for (int worker = 0; worker < workers; ++worker) helper_.offer(worker);
  });
}

Vector Finders::find(const std::vector<Hypers>& hypers) {
  const int size = count(hypers);
  const int workers = std::clamp(size, 1, workers_);
  Vector values(size);
  share(workers, [&](const int worker, ModeFinder& finder) {
    for (int k = worker * size / workers; k < (worker + 1) * size / workers; ++k) {
      values[k] = finder.find(hypers[k]);
    }
  });
  return values;
}

}  // namespace lcar
