// A fit as a linear Gaussian model, which says what any further covariate would give.
#ifndef LCAR_DIAGNOSTICS_WORKING_MODEL_H_
#define LCAR_DIAGNOSTICS_WORKING_MODEL_H_

#include "math/random.h"
#include "model/smoother.h"

namespace lcar {

// What the working model holds fixed. Vectors by row are in the order of the spec.
struct WorkingPoint {
  Vector eta;   // The posterior mean of each row's predictor.
  Vector sd;    // Its SD.
  Vector held;  // The part of the predictor that is neither X beta nor a term's.
  Extras extras;
  std::vector<Vector> hyper;    // By term, as they are reported.
  std::vector<Vector> effects;  // By term: for steps, one draw of the structured effects.
  std::vector<Vector> weights;  // By term: one draw of those of any Student-t series.
};

// Under the surrogate the data are a working response r. Let P be its precision, with the
// coefficients and all the terms integrated out. A further covariate x would have the
// estimate x'Pr / x'Px, with variance 1 / x'Px.
class WorkingModel {
 public:
  // Steps get weights that are drawn given their effects.
  WorkingModel(const Model& model, const WorkingPoint& point, Rng& rng);
  WorkingModel(const WorkingModel&) = delete;
  WorkingModel& operator=(const WorkingModel&) = delete;

  // These are all by row, in the order of the spec.
  Vector weight() const { return gather(weight_, model_.position); }
  Vector response() const { return gather(response_, model_.position); }
  // P x, or NaN if conjugate gradients fail. The `tolerance` is a share of x'Px.
  Vector precision_times(const Vector& x, double tolerance, Monitor& monitor) const;

 private:
  const Model& model_;
  std::vector<Hyper> hyper_;
  Vector weight_;
  Vector response_;
  std::optional<Smoother> smoother_;
};

}  // namespace lcar

#endif  // LCAR_DIAGNOSTICS_WORKING_MODEL_H_
