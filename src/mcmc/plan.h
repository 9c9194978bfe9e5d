// Which updates a model gets, how often each runs, and why.
#ifndef LCAR_MCMC_PLAN_H_
#define LCAR_MCMC_PLAN_H_

#include <functional>

#include "mcmc/update.h"

namespace lcar {

enum class Timing {
  kEachSweep,
  kEachIteration,
  kSafeguard  // Only in the rounds of random walks.
};

const char* describe(Timing timing);

struct Plan {
  struct Row {
    std::string update;
    std::string term;  // The name of the term or pollutant that it serves, if any.
    Timing timing = Timing::kEachSweep;
    std::string reason;
    std::function<std::unique_ptr<Update>(const Context&)> make;

    int period = 1;       // It takes one in this many of the turns that its timing gives.
    bool waits = false;   // Whether it sits out the search for a starting point.
    bool climbs = false;  // Whether it takes part in warm-up's climbs.
    bool stressed = false;  // Whether Chain::stress() runs it, whatever its timing.
    // While the update of row `stand_in` does this one's work, as warm-up decides, this
    // one has the `reduced` timing, and `relief` times its period.
    int stand_in = -1;
    Timing reduced = Timing::kSafeguard;
    int relief = 1;
  };

  Policy policy;
  std::vector<Row> rows;     // In the order that they run.
  Indices joint;             // The terms whose effects are drawn with the coefficients.
  int sweeps = 1;            // In an iteration.
  int walk_period = 1;       // Iterations between rounds of random walks.
  int linearisations = 0;    // Extra rounds in the search for a starting point.
  int start_sweeps = 1;      // In each of its other rounds.
  int starts = 0;            // Kinds of starting point that pilot runs should try.
  bool uses_helper = false;  // Whether a second thread would speed up a chain.
};

Plan make_plan(const Model& model, const Policy& policy);

}  // namespace lcar

#endif  // LCAR_MCMC_PLAN_H_
