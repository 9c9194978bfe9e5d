// Exposure that varies within areas: the aggregate model of Lee & Sarran (2015).
#ifndef LCAR_MODEL_WITHIN_H_
#define LCAR_MODEL_WITHIN_H_

#include "math/ordering.h"
#include "model/cumulant.h"
#include "model/exposure.h"

namespace lcar {

struct WithinSpec {
  Cells cells;
  Indices unit;     // By row.
  Vector contrast;  // The pollutant's coefficient, alpha, is contrast' beta.
};

// Equation 6 is alpha times the unit's mean, which is in the design, plus the Cumulant.
class Within final : public Exposure {
 public:
  Within(const WithinSpec& spec, const Indices& order)
      : cumulant_(spec.cells),
        unit_(gather(spec.unit, order)),
        contrast_(spec.contrast) {}

  Vector offset(const Vector& beta, const Matrix& /*latent*/) const override {
    return gather(cumulant_(contrast_.dot(beta)), unit_);
  }

  void add_derivative(const Vector& beta, Matrix& x) const override {
    x += gather(cumulant_.derivative(contrast_.dot(beta)), unit_) * contrast_.transpose();
  }

 private:
  Cumulant cumulant_;
  Indices unit_;
  Vector contrast_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_WITHIN_H_
