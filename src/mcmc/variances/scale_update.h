// The non-centred update of a variance.
#ifndef LCAR_MCMC_VARIANCES_SCALE_UPDATE_H_
#define LCAR_MCMC_VARIANCES_SCALE_UPDATE_H_

#include "math/slice.h"
#include "mcmc/update.h"

namespace lcar {

// Multiplies the structured or the nugget effects of a term by c, and their variance
// by c^2. Interwoven with HyperUpdate (Yu & Meng 2011), this keeps a variance mixing
// when the data say little about each effect.
//
// The coefficients, and the term's other part if it has one, move against the change
// in eta. Both moves are linear in the scaled effects, so the Jacobian cancels with
// their prior. The variance is slice sampled under the surrogate, and the result
// accepted against the likelihood.
class ScaleUpdate final : public Update {
 public:
  enum class Part { kSmooth, kNugget };

  ScaleUpdate(const Model& model, const int term, const Part part)
      : model_(model), term_index_(term), term_(model.terms[term]), part_(part) {}

  void tune(const Tuning& tuning) override;
  void apply(State& state, Proposal proposal, Rng& rng) override;

  bool runs(const Proposal proposal) const {
    return proposal == Proposal::kWalk ||
           (proposal == Proposal::kSurrogate && worthwhile_);
  }

  // What changes per unit of c - 1, and the log-posterior's slope and curvature.
  struct Line {
    Vector beta;
    Vector other;
    Vector eta;
    double slope = 0;
    double curvature = 0;
  };

  Line find_line(const State& state, const Vector& scaled) const;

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
  Overrelaxed slice_;
  // If not, the data pin the effects, and it runs only with the walks.
  bool worthwhile_ = true;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_SCALE_UPDATE_H_
