// Moves of the hyperparameters of a field's changes, which carry its effects along.
#ifndef LCAR_MCMC_SERIES_SERIES_WALK_H_
#define LCAR_MCMC_SERIES_SERIES_WALK_H_

#include <optional>

#include "mcmc/shared/hyper_walk.h"
#include "model/changes.h"

namespace lcar {

// What the rest of the model says of the effects, roughly: a Gaussian in which each
// series is independent at each frequency. It must not depend on the effects themselves.
struct SeriesEvidence {
  Matrix gradient;   // Of the log density, at SeriesWalk::reference().
  Matrix precision;  // Both are series x frequency.
};

// The evidence and the prior give each of those coefficients a Gaussian posterior, given
// those of its neighbours that have an earlier colour. A proposal keeps the coefficients'
// standardised distances from their means. So the move is non-centred where the data are
// weak, and centred where they are strong. It is exact however rough the evidence is.
//
// The shocks of a term with a nugget are integrated out of that posterior, and then keep
// their own distances given the series.
class SeriesWalk {
 public:
  struct Position {
    Hyper hyper;
    Precision precision;
    // These are series x frequency.
    Matrix reference_pull;  // The field's R times the structured reference.
    Matrix mean;            // Were every neighbour at its own.
    Matrix root;            // Of the posterior's precision.
    Matrix coefficients;
    Matrix distances;
    // These two are empty without a nugget.
    Matrix shock_spread;  // The SD of a shock, given its series' coefficient.
    Matrix shocks;
    double log_density = 0;  // Of the prior, in the coordinates of the walk.
  };

  SeriesWalk(const Term& term, int index);

  void tune(const Tuning& tuning);
  int directions() const { return hypers_.directions(); }
  const Vector& reference() const { return reference_; }  // Typical total effects.

  Position start(const TermState& effects, const SeriesEvidence& evidence) const;
  // Empty if the step leaves the prior's support.
  std::optional<Position> propose(int direction, const Position& from,
                                  const SeriesEvidence& evidence, Rng& rng) const;
  // The change in the total effects between two positions: series x period.
  Matrix step(const Position& from, const Position& to) const;
  // Ends a walk whose steps were all added to the structured effects. The nugget takes
  // its part of them, and the hyperparameters are set.
  void finish(const Position& from, const Position& to, TermState& effects) const;
  // Returns its second argument.
  bool record(const int direction, const bool accepted) {
    return hypers_.record(direction, accepted);
  }

 private:
  // What the prior multiplies the field's R by, at each frequency.
  Vector prior_strength(const Hyper& hyper) const {
    return changes_.spectrum(hyper.shape) / hyper.smooth.value;
  }
  Matrix by_frequency(const Vector& effects) const {
    return by_period(effects, changes_.series_length()) * changes_.cosines();
  }
  Matrix neighbours_pull(const Position& position, const Matrix& gaps,
                         Range series) const;
  Matrix shock_mean(const SeriesEvidence& evidence, const Position& position) const;
  void condition(const SeriesEvidence& evidence, Position& position) const;
  void weigh(Position& position) const;

  const Term& term_;
  const Changes& changes_;
  int index_;
  Vector typical_strength_;
  Vector reference_;
  Matrix reference_coefficients_;
  Matrix structured_reference_;  // Those without the nugget's part.
  Matrix to_periods_;            // The transpose of the cosines.
  HyperWalk hypers_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_SERIES_SERIES_WALK_H_
