// What the updates of the sampler have in common.
#ifndef LCAR_MCMC_UPDATE_H_
#define LCAR_MCMC_UPDATE_H_

#include <optional>

#include "math/helper_thread.h"
#include "math/random.h"
#include "mcmc/linearisation.h"
#include "mcmc/policy.h"
#include "mcmc/tally.h"

namespace lcar {

enum class Proposal {
  // From the conditional posterior under the surrogate. Almost always accepted, but
  // its tails can be lighter than the target's.
  kSurrogate,
  // A random walk, which frees a chain from such a tail.
  kWalk,
  // As kSurrogate, but always accepted. Only for finding a starting point.
  kStart,
  // Part of the way to the surrogate's mode, if that raises the posterior greatly. Only
  // for warm-up. It frees an outlying count's effect that the start has left far out in a
  // tail, from where walks would take thousands of iterations.
  kClimb
};

// What a chain gives to each update that it makes.
struct Context {
  const Model& model;
  const Policy& policy;
  Rng& rng;
  HelperThread& helper;
  int start = 0;  // Which of Plan::starts the chain has, from 1, or 0 for a random one.
};

// A move that was proposed with the surrogate in place of the likelihood.
struct Change {
  Vector eta;                            // In every row, linearised.
  Vector beta;                           // Empty if beta stays put.
  const Surrogate* surrogate = nullptr;  // If the move did not use the tuned one.
  double strength = 1;                   // The multiple of it that the move used.
};

class ModeJump;

class Update {
 public:
  explicit Update(const Context& context)
      : model_(context.model), policy_(context.policy) {}
  virtual ~Update() = default;

  // Call before the first run(). `tuning` must stay valid until the next call.
  void retune(const Tuning& tuning);
  // One transition that leaves the posterior invariant, unless proposal is kStart or
  // kClimb. It does nothing unless runs().
  void run(State& state, Proposal proposal, Rng& rng);

  // Whether, as now tuned, it takes part in rounds with this kind of proposal.
  virtual bool runs(const Proposal proposal) const {
    return proposal == Proposal::kWalk ||
           (proposal == Proposal::kSurrogate && is_routine());
  }
  // Whether it is worth running in ordinary rounds, and not only with the random walks.
  virtual bool is_routine() const { return true; }
  // Whether, as now tuned, it does the work of the rows that name it as their stand-in.
  virtual bool stands_in() const { return false; }
  virtual ModeJump* as_mode_jump() { return nullptr; }

  const Tally& tally() const { return tally_; }
  void reset_tally() { tally_ = {}; }

 protected:
  // Either of these may throw NotPositiveDefinite. apply() must then leave a whole state.
  virtual void tune() {}
  virtual void apply(State& state, Proposal proposal, Rng& rng) = 0;

  // The Metropolis-Hastings decision, counted.
  bool accept(const double log_ratio, Rng& rng) {
    return tally_.record(rng.accept(log_ratio));
  }
  // The same, and if it is accepted `proposed` changes places with the state's rows.
  bool accept(RowState& proposed, double log_ratio, State& state, Rng& rng);
  // The same for a Change, which also moves beta. `log_ratio` is the acceptance ratio had
  // the surrogate been the likelihood: zero for a move that is reversible under it.
  bool accept(const Change& change, double log_ratio, State& state, Rng& rng);

  // Counts a proposal that is impossible, and so needs no decision.
  void refuse() { ++tally_.refused; }
  // For tune(): whether over `rate` of the proposals since the last tuning were accepted.
  // Empty if there were fewer than `least`.
  std::optional<bool> was_accepted(double rate, int least) const;

  const Model& model_;
  const Policy& policy_;
  const Tuning* tuning_ = nullptr;
  Tally tally_;

 private:
  bool is_tuned_ = false;
  Tally at_tuning_;
};

// An update that serves one term.
class TermUpdate : public Update {
 public:
  TermUpdate(const Context& context, const int term)
      : Update(context), term_index_(term), term_(model_.terms[term]) {}

 protected:
  const int term_index_;
  const Term& term_;
};

// An update that proposes states near the modes that warm-up has shown it.
class ModeJump : public TermUpdate {
 public:
  struct Mode {
    Matrix by_node;  // A column for each node, as describe() defines it.
    Hyper hyper;
  };

  using TermUpdate::TermUpdate;

  ModeJump* as_mode_jump() final { return this; }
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

}  // namespace lcar

#endif  // LCAR_MCMC_UPDATE_H_
