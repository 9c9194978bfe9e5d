// Which updates a model needs, and how often each runs.
#ifndef LCAR_MCMC_SCHEDULE_H_
#define LCAR_MCMC_SCHEDULE_H_

#include "mcmc/update.h"

namespace lcar {

struct Schedule {
  enum class Timing {
    kLocal,   // In each of an iteration's sweeps.
    kGlobal,  // Once an iteration.
    kRare     // Only with the random walks, as a safeguard.
  };

  struct Step {
    std::unique_ptr<Update> update;
    Timing timing = Timing::kLocal;
    bool waits = false;     // Whether it sits out the search for a starting point.
    bool stressed = false;  // Whether Chain::stress() runs it, whatever its timing.
    const Update* leader = nullptr;  // While that leads,
    Timing led = Timing::kRare;      // this is the timing.
  };

  std::vector<Step> steps;
  std::vector<ModeJump*> jumps;  // Those of the steps that move between modes.
  int sweeps = 1;
  int walk_period = 8;     // Iterations between random-walk safeguards.
  int linearisations = 0;  // Rounds that a start needs before its first.
  int starts = 0;          // Kinds of starting point that pilot runs should try.
};

// `start` is one of those kinds, from 1, or 0 for a random one.
Schedule make_schedule(const Model& model, int start, Rng& rng);

}  // namespace lcar

#endif  // LCAR_MCMC_SCHEDULE_H_
