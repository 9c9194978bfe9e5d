// Exposure that varies within areas: the aggregate model of Lee & Sarran (2015).
#ifndef LCAR_MODEL_WITHIN_H_
#define LCAR_MODEL_WITHIN_H_

#include "math/ordering.h"
#include "model/cumulant.h"

namespace lcar {

struct WithinSpec {
  Cells cells;
  Indices unit;     // By row.
  Vector contrast;  // The pollutant's coefficient, alpha, is contrast' beta.
};

// Equation 6 is alpha times the unit's mean, which is in the design, plus the Cumulant.
class Within {
 public:
  Within(const WithinSpec& spec, const Indices& order)
      : cumulant_(spec.cells),
        unit_(gather(spec.unit, order)),
        contrast_(spec.contrast) {}

  // What eta has beyond X beta.
  Vector offset(const Vector& beta) const {
    return gather(cumulant_(contrast_.dot(beta)), unit_);
  }

  // Adds the derivative of the offset in beta to `x`.
  void add_derivative(const Vector& beta, Matrix& x) const {
    x += gather(cumulant_.derivative(contrast_.dot(beta)), unit_) * contrast_.transpose();
  }

  const Vector& contrast() const { return contrast_; }

  // The second derivative of the offset in alpha.
  Vector curvature(const Vector& beta) const {
    return gather(cumulant_.second_derivative(contrast_.dot(beta)), unit_);
  }

 private:
  Cumulant cumulant_;
  Indices unit_;
  Vector contrast_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_WITHIN_H_
