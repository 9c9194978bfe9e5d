// The few candidates among which the next edge to be removed must be.
#ifndef LCAR_ELICIT_SHORTLIST_H_
#define LCAR_ELICIT_SHORTLIST_H_

#include "elicit/history_fit.h"

namespace lcar {

// A candidate's score is equation 3.6, up to a constant and a factor r / 2:
// log(determinant ratio) - (change in the quadratic form) / tau2.
//
// beta and tau2 drift slowly. While they stay within an allowance, no candidate off the
// list can score as much as the cutoff, so a listed one that does is the best of all.
class Shortlist {
 public:
  // All three must outlive this.
  Shortlist(ShrinkingPrecision& q, const HistoryFit& fit, HelperThread& helper)
      : q_(q), fit_(fit), helper_(helper) {}

  // Ties go to the earlier edge.
  int best();
  const Vector& alarm() const { return alarm_; }
  // Call one of these after each removal, as the candidates have kept their numbers or
  // not.
  void follow(int removed);
  void clear() { listed_.clear(); }

 private:
  struct Drift {
    double precision = 0;
    double beta = 0;
  };

  void rebuild();
  void score_all(Range range, Vector& score);
  double slack(const HistoryFit::FormChange& change, double allowances) const;
  void enlist(int c);
  Indices::iterator place_of(int c);
  double margin() const;
  double penalty(int c) const;
  double find_contenders();
  int best_contender();

  ShrinkingPrecision& q_;
  const HistoryFit& fit_;
  HelperThread& helper_;

  Indices listed_;                                  // In the order of the edges.
  std::vector<std::pair<int, double>> contenders_;  // With their scores, in that order.
  int reading_left_ = 0;  // Once this many entries are read, a new list pays.
  double cutoff_ = 0;
  // By candidate: the determinant ratio from which it could reach the cutoff. Infinite
  // once it is listed or gone.
  Vector alarm_;

  double precision_ = 0;  // At the last rebuild,
  Vector contrast_;       // as is this.
  Drift allowed_;
  Drift seen_;
};

}  // namespace lcar

#endif  // LCAR_ELICIT_SHORTLIST_H_
