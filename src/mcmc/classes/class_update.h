// The updates of the clustered field's classes, one node or one intercept at a time.
#ifndef LCAR_MCMC_CLASSES_CLASS_UPDATE_H_
#define LCAR_MCMC_CLASSES_CLASS_UPDATE_H_

#include "mcmc/shared/node_rows.h"

namespace lcar {

class ClassUpdate final : public TermUpdate {
 public:
  ClassUpdate(const Context& context, int term);

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  void tune() override { sorted_.tune(*tuning_); }
  void apply(State& state, Proposal proposal, Rng& rng) override;
  void disperse(State& state, Rng& rng) const;
  void update_nodes(State& state, Rng& rng);
  void move_node(const Sweep& sweep, int node, int to, double share);
  void update_intercept(State& state, int g, bool centred, Rng& rng);
  void update_empty(Classes& classes, Rng& rng) const;
  void shift_level(State& state, Rng& rng) const;
  void update_delta(Classes& classes, Rng& rng) const;
  double relabelling(const Classes& classes, int g, double intercept) const;

  const ClassPrior& prior_;
  int start_classes_;  // How many classes are in use when the chain starts.
  NodeRows sorted_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_CLASSES_CLASS_UPDATE_H_
