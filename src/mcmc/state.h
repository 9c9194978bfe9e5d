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
  // Adds `scale` times the term's part of eta to `rows`.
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
  // A term has a nugget, or classes, or neither. What it lacks is empty.
  Vector nugget;
  Classes classes;
  Hyper hyper;
  Precision precision;  // At hyper.shape.
};

// What the likelihood depends on, and its value in each row.
struct RowState {
  // Sets `log_kernel` from the other two.
  void evaluate(const Model& model) {
    log_kernel.resize(eta.size());
    model.likelihood->log_kernel(0, eta, extras, log_kernel);
  }

  Vector eta;
  Extras extras;
  Vector log_kernel;
};

// Every update keeps `eta` and `log_kernel` in step with the parameters.
struct State : RowState {
  Vector beta;
  std::vector<TermState> terms;
  ExposureState exposure;
};

}  // namespace lcar

#endif  // LCAR_MCMC_STATE_H_
