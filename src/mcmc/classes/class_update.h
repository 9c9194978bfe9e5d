// The updates of the clustered field's classes, one node or one intercept at a time.
#ifndef LCAR_MCMC_CLASSES_CLASS_UPDATE_H_
#define LCAR_MCMC_CLASSES_CLASS_UPDATE_H_

#include "mcmc/shared/node_rows.h"

namespace lcar {

class ClassUpdate final : public Update {
 public:
  // The chain starts with `start_classes` classes in use.
  ClassUpdate(const Model& model, int term, int start_classes);

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

 private:
  void disperse(State& state, Rng& rng) const;
  void update_nodes(State& state, Rng& rng) const;
  void move_node(const Sweep& sweep, int node, int to, double share) const;
  void update_intercept(State& state, int g, bool centred, Rng& rng) const;
  void update_empty(Classes& classes, Rng& rng) const;
  void shift_level(State& state, Rng& rng) const;
  void update_delta(Classes& classes, Rng& rng) const;
  double relabelling(const Classes& classes, int g, double intercept) const;

  const Model& model_;
  int term_index_;
  const Term& term_;
  const ClassPrior& prior_;
  int start_classes_;
  NodeRows sorted_;
  const Tuning* tuning_ = nullptr;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_CLASS_UPDATE_H_
