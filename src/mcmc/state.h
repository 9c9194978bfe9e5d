// The position of one chain.
#ifndef LCAR_MCMC_STATE_H_
#define LCAR_MCMC_STATE_H_

#include "model/model.h"

namespace lcar {

struct TermState {
  // The term's effect at each node.
  Vector total() const {
    if (!classes.of.empty()) return smooth + gather(classes.intercept, classes.of);
    return nugget.size() > 0 ? Vector(smooth + nugget) : smooth;
  }
  // Adds a multiple of what those add to eta.
  void add_to_rows(const Term& term, const double scale, Vector& rows) const {
    if (!term.is_by_row() || !classes.of.empty()) {
      rows += scale * term.to_rows(total());
    } else if (nugget.size() > 0) {
      rows += scale * (smooth + nugget);
    } else {
      rows += scale * smooth;
    }
  }

  Vector smooth;
  Vector nugget;    // Empty if the term has none.
  Classes classes;  // Likewise. No term has both.
  Hyper hyper;
  Precision precision;  // At hyper.shape.
};

// An uncertain pollutant.
struct PollutantState {
  Vector error;         // By unit.
  double variance = 0;  // Of measurement; zero until first drawn.
};

// Every update keeps `eta` and `log_kernel` in step with the parameters.
struct State {
  Vector beta;
  std::vector<TermState> terms;
  std::vector<PollutantState> pollutants;
  Extras extras;
  Vector eta;
  Vector log_kernel;
};

}  // namespace lcar

#endif  // LCAR_MCMC_STATE_H_
