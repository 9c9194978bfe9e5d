// Exposure that varies within areas: the aggregate model of Lee & Sarran (2015).
#ifndef LCAR_MODEL_WITHIN_H_
#define LCAR_MODEL_WITHIN_H_

#include "model/cumulant.h"
#include "model/exposure.h"

namespace lcar {

struct WithinSpec {
  Cells cells;
  Indices unit;      // By row.
  Matrix contrasts;  // The pollutants' coefficients, alpha, are contrasts' beta.
};

// Equation 6 is alpha times the unit's mean, which is in X, plus the Cumulant.
class Within final : public Exposure {
 public:
  // Row i of the model is row order[i] of the spec.
  Within(const WithinSpec& spec, const Indices& order);

  Vector value(const Vector& beta, const ExposureState& state) const override;
  void add_derivative(const Vector& beta, const ExposureState& state,
                      Eigen::Ref<Matrix> design) const override;
  bool is_linear() const override { return false; }
  std::vector<Curvature> curvature(const Vector& beta) const override;

 private:
  Cumulant cumulant_;
  Indices unit_;
  Matrix contrasts_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_WITHIN_H_
