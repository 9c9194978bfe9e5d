// The update of each area's own sources of JointErrors.
#ifndef LCAR_MCMC_EXPOSURE_SOURCE_UPDATE_H_
#define LCAR_MCMC_EXPOSURE_SOURCE_UPDATE_H_

#include "mcmc/exposure/area_levels.h"
#include "mcmc/shared/joint_term.h"
#include "mcmc/shared/node_rows.h"

namespace lcar {

// What the updates of the sources have in common.
class ErrorsUpdate : public Update {
 public:
  explicit ErrorsUpdate(const Context& context)
      : Update(context),
        errors_(model_.exposure_as<JointErrors>()),
        spec_(errors_.spec()),
        sloped_(model_, spec_.terms) {}

 protected:
  // What each column's error is multiplied by.
  Vector slopes(const State& state) const {
    return spec_.contrasts.transpose() * sloped_.position(state);
  }

  const JointErrors& errors_;
  const JointErrorsSpec& spec_;

 private:
  JointTerms sloped_;
};

// Each of an area's sources is drawn in turn under the surrogate. The order is reversed
// at random, so the sequence is reversible, and is accepted as one against the area's
// likelihood.
//
// The data see only the sum of a lasting error and the area's own effect. So, if a term
// has such effects, the area's level follows each source by its regression on it.
class SourceUpdate final : public ErrorsUpdate {
 public:
  explicit SourceUpdate(const Context& context);

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  // An area's level under the surrogate and the term's prior. Following the sources
  // leaves its gradient as it was. A variance of zero holds it still.
  struct Level {
    double variance = 0;
    double gradient = 0;
    double shift = 0;  // In the proposal in hand.
  };

  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Level level_of(int area, const Vector& eta) const;
  double propose(Range sources, Level& level, Proposal proposal, Rng& rng);
  void shift(int source, double step);
  double weigh(Range rows, double shift, const Vector& eta, const Vector& log_kernel,
               const Extras& extras);

  NodeRows rows_;  // By area.
  Indices unit_;   // Of each of those rows.
  Vector prior_precision_;
  int partner_;  // The term that has the areas' levels, or -1.
  std::unique_ptr<AreaLevels> levels_;

  // These hold a sweep's work. The first four vectors are by unit, under the surrogate.
  double strength_ = 1;
  double tightness_ = 1;  // What the sources' prior precision is multiplied by.
  Vector unit_weight_;
  Vector weight_;
  Vector gradient_;  // Before the proposal in hand.
  Vector change_;    // In eta, from that proposal.
  Vector reach_;     // By entry of the loadings: the change in eta for a unit step.
  Vector white_;     // The root times the sources.
  Vector steps_;     // By source.
  Vector eta_;       // These two hold a proposal's rows.
  Vector log_kernel_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_SOURCE_UPDATE_H_
