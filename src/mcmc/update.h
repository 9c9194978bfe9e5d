// What the moves of the sampler have in common.
#ifndef LCAR_MCMC_UPDATE_H_
#define LCAR_MCMC_UPDATE_H_

#include "math/random.h"
#include "mcmc/state.h"
#include "model/surrogate.h"

namespace lcar {

// What warm-up learns. It shapes proposals only, never the target.
struct Tuning {
  // The variances and shapes of one state.
  struct Visit {
    std::vector<Hyper> hyper;
    Vector dispersion;
  };

  // The multiple of the surrogate that suits other dispersions. Each adds to its rows'
  // variances, so for a Gaussian response this gives the likelihood itself.
  double strength(const Extras& now) const {
    if (typical_weight == 0) return 1;
    const double before = extras.dispersion.mean();
    return 1 / (std::max(1 - typical_weight * before, 0.0) +
                typical_weight * now.dispersion.mean());
  }

  Surrogate surrogate;
  Extras extras;              // Where the surrogate was made.
  double typical_weight = 0;  // Its mean; zero if the family has no dispersion.
  std::vector<Hyper> hyper;   // Typical values, by term.
  Vector beta;                // Likewise.
  Matrix x;         // The derivative of eta in beta, there, with known exposures.
  Vector offset;    // That of within-area exposure, there.
  Vector centre;    // The mean of each eta,
  Vector variance;  // and its variance.
  std::vector<Vector> effects;  // Each term's mean effects.
  std::vector<Visit> visits;    // Empty until a window has ended, as is that.
};

enum class Proposal {
  // From the conditional posterior under the surrogate. Almost always accepted, but
  // its tails can be lighter than the target's.
  kSurrogate,
  // A random walk, which frees a chain from such a tail.
  kWalk,
  // As kSurrogate, but always accepted. Only for finding a starting point.
  kStart
};

class Update {
 public:
  virtual ~Update() = default;

  // Called before the first apply(). `tuning` stays valid until the next call.
  virtual void tune(const Tuning& /*tuning*/) {}

  // One transition that leaves the posterior invariant, unless proposal is kStart.
  virtual void apply(State& state, Proposal proposal, Rng& rng) = 0;

  // Whether, as now tuned, it does the work of the steps that follow its lead.
  virtual bool leads() const { return false; }
};

// An update that proposes states near the modes that warm-up has shown it.
class ModeJump : public Update {
 public:
  struct Mode {
    Matrix by_node;  // A column for each node, as describe() defines it.
    Hyper hyper;
  };

  virtual Mode describe(const State& state, const Tuning& tuning) const = 0;

  std::vector<Mode> modes;
  bool early = false;  // Whether warm-up has yet to reach its last window.
};

// What a sweep over one term's nodes works on, with the rows sorted by node.
struct Sweep {
  TermState& effects;
  Vector& eta;
  Vector& log_kernel;
  const Extras& extras;
  Proposal proposal;
  Rng& rng;
};

// Within-area exposure makes eta nonlinear in beta. A move of beta then applies the
// surrogate to eta as linearised by Tuning::x, which keeps the surrogate's posterior
// Gaussian. These are that eta, and the surrogate's gradient there.
Vector linear_eta(const Model& model, const Tuning& tuning, const State& state);
Vector linear_gradient(const Model& model, const Tuning& tuning, const State& state);

// Adds what the current errors in uncertain exposures add to the derivative of eta in
// beta.
void add_errors(const Model& model, const State& state, Eigen::Ref<Matrix> x);

inline Matrix current_design(const Model& model, const Tuning& tuning,
                             const State& state) {
  Matrix x = tuning.x;
  add_errors(model, state, x);
  return x;
}

// Rows x p: its transpose regresses a vector on the tuned design, under the surrogate.
Matrix regression(const Model& model, const Tuning& tuning);

struct Change {
  Vector eta;                            // In every row, linearised.
  Vector beta;                           // Empty if beta stays put.
  const Surrogate* surrogate = nullptr;  // If the move did not use the tuned one.
  double strength = 1;                   // The multiple of it that the move used.
};

// Decides a move, and if it is accepted makes it in `beta`, `eta` and `log_kernel`.
// `log_ratio` is the acceptance ratio had the surrogate been the likelihood: zero for a
// move that is reversible under the surrogate.
bool accept_change(const Model& model, const Tuning& tuning, const Change& change,
                   double log_ratio, State& state, Rng& rng);

}  // namespace lcar

#endif  // LCAR_MCMC_UPDATE_H_
