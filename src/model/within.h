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

// Equation 6 is alpha times the unit's mean, which is in X, plus the Cumulant.
class Within final : public Exposure {
 public:
  // Row i of the model is row order[i] of the spec.
  Within(const WithinSpec& spec, const Indices& order)
      : Exposure(count(order)),
        cumulant_(spec.cells),
        unit_(gather(spec.unit, order)),
        contrast_(spec.contrast) {}

  Vector value(const Vector& beta, const ExposureState& /*state*/) const override {
    return gather(cumulant_(contrast_.dot(beta)), unit_);
  }

  void add_derivative(const Vector& beta, const ExposureState& /*state*/,
                      Eigen::Ref<Matrix> design) const override {
    design +=
        gather(cumulant_.derivative(contrast_.dot(beta)), unit_) * contrast_.transpose();
  }

  bool is_linear() const override { return false; }

  Curvature curvature(const Vector& beta) const override {
    return {contrast_, gather(cumulant_.second_derivative(contrast_.dot(beta)), unit_)};
  }

 private:
  Cumulant cumulant_;
  Indices unit_;
  Vector contrast_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_WITHIN_H_
