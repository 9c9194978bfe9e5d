// The updates of a field's changes over time.
#ifndef LCAR_MCMC_SERIES_SERIES_UPDATE_H_
#define LCAR_MCMC_SERIES_SERIES_UPDATE_H_

#include "mcmc/series/series_walk.h"
#include "mcmc/shared/node_rows.h"

namespace lcar {

// Draws each area's whole series, with any shocks, given its neighbours'. That is under
// the surrogate, and is accepted against the likelihood of the area's own rows. Areas of
// one colour move together.
class SeriesUpdate final : public TermUpdate {
 public:
  SeriesUpdate(const Context& context, int term);

  bool runs(Proposal /*proposal*/) const override { return true; }

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;
  Matrix gradient(const Sweep& sweep, const Matrix& mixed, Range areas) const;
  void decide(const Sweep& sweep, Range areas, Vector log_ratio, Matrix& step);
  // The nodes of some areas in one period.
  Range nodes(const Range areas, const int t) const {
    return {t * areas_ + areas.begin, t * areas_ + areas.end};
  }

  const Changes& changes_;
  int areas_;
  int periods_;
  NodeRows rows_;
  // By area, the share of a fresh draw's noise that a proposal takes. A long series of
  // small counts needs less than all of it, and so does one with an outlier.
  std::vector<StepSize> freedom_;
  Vector eta_;  // These two hold a proposal's rows.
  Vector log_kernel_;
};

// Steps of a SeriesWalk, with the surrogate as the evidence. Given the effects, the
// hyperparameters of a large field are all but fixed, however little the data say of
// them.
class SeriesHyperUpdate final : public TermUpdate {
 public:
  SeriesHyperUpdate(const Context& context, const int term)
      : TermUpdate(context, term), walk_(term_, term) {}

 private:
  void tune() override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  SeriesWalk walk_;
  Matrix weight_;  // The surrogate's, for each series and frequency.
};

}  // namespace lcar

#endif  // LCAR_MCMC_SERIES_SERIES_UPDATE_H_
