// The lines along which a term's effects are scaled, with the rest making way.
#ifndef LCAR_MCMC_VARIANCES_SCALE_LINES_H_
#define LCAR_MCMC_VARIANCES_SCALE_LINES_H_

#include "mcmc/linearisation.h"
#include "mcmc/policy.h"

namespace lcar {

// The coefficients, and the term's other part if it has one, move against the change in
// eta. Both moves are linear in the scaled effects.
class ScaleLines {
 public:
  enum class Part { kSmooth, kNugget };

  // What changes for each unit of step, and the log posterior along the line, under the
  // surrogate and without the scaled effects' prior.
  struct Line {
    double gain(const double step) const { return step * (slope - curvature * step / 2); }

    Vector beta;
    Vector other;
    Vector eta;
    double slope = 0;
    double curvature = 0;
  };

  ScaleLines(const Model& model, const int term, const Part part)
      : model_(model), term_index_(term), term_(model.terms[term]), part_(part) {}

  void tune(const Tuning& tuning, const Policy& policy);
  // False where the data pin the effects, so that scaling them gains little.
  bool is_worthwhile() const { return worthwhile_; }
  // A unit of step adds `direction` to the part's effects.
  Line find(const State& state, const Vector& direction) const;

 private:
  double data_share(const Hyper& hyper) const;
  void share_with_other(const TermState& effects, Line& line) const;

  const Model& model_;
  int term_index_;
  const Term& term_;
  Part part_;
  const Tuning* tuning_ = nullptr;
  Matrix projection_;  // From regression().
  Vector node_weight_;
  bool worthwhile_ = true;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_SCALE_LINES_H_
