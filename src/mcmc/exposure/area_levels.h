// One term's prior, for a shift of all its effects in each area.
#ifndef LCAR_MCMC_EXPOSURE_AREA_LEVELS_H_
#define LCAR_MCMC_EXPOSURE_AREA_LEVELS_H_

#include "mcmc/state.h"

namespace lcar {

// Any nugget shares each shift with the structured effects, as their priors allow.
class AreaLevels {
 public:
  // The smallest term whose effects can raise each area's rows alone, or -1. `area` is by
  // row.
  static int find_term(const Model& model, const Indices& area);

  AreaLevels(const Term& term, const Indices& area, int areas);

  // Begins a sweep from these effects.
  void begin(const TermState& effects);
  // Of the log prior, in one area's shift, given the shifts so far.
  double precision(const int area) const { return precision_[area]; }
  double gradient(int area) const;
  // Each area may have one shift in a sweep.
  void shift(int area, double amount);
  void finish(TermState& effects) const;

 private:
  Vector by_area(const Vector& by_node) const {
    return sum_by(by_node, area_, areas_ + 1).head(areas_);
  }

  const Term& term_;
  int areas_;
  Indices area_;  // By node; `areas_` for one that has no rows.
  // The sparse part of R, summed over pairs of areas. Each of its entries has two
  // `slots_`, one for each way round, and the last slot is for those that are not needed.
  Indices start_;
  Indices neighbour_;
  Indices slots_;
  Vector links_;
  LowRank low_rank_;  // Its columns are summed over each area's nodes.
  Vector own_low_rank_;

  double scale_ = 1;  // One over the structured effects' variance.
  Vector pull_;       // R times those effects, but for the low-rank part of the shifts.
  Vector low_pull_;   // That part's strength, times its columns' sums of the shifts.
  Vector nugget_pull_;
  Vector share_;  // Of the structured effects, in each area's shift.
  Vector precision_;
  Vector shifts_;  // With a zero at the end.
};

}  // namespace lcar

#endif  // LCAR_MCMC_EXPOSURE_AREA_LEVELS_H_
