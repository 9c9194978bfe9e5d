#include "model/within.h"

#include "math/ordering.h"

namespace lcar {

Within::Within(const WithinSpec& spec, const Indices& order)
    : Exposure(count(order)),
      cumulant_(spec.cells),
      unit_(gather(spec.unit, order)),
      contrasts_(spec.contrasts) {}

Vector Within::value(const Vector& beta, const ExposureState& /*state*/) const {
  return gather(cumulant_(contrasts_.transpose() * beta), unit_);
}

void Within::add_derivative(const Vector& beta, const ExposureState& /*state*/,
                            Eigen::Ref<Matrix> design) const {
  const Vector alpha = contrasts_.transpose() * beta;
  for (Index k = 0; k < alpha.size(); ++k) {
    design += gather(cumulant_.derivative(alpha, Vector::Unit(alpha.size(), k)), unit_) *
              contrasts_.col(k).transpose();
  }
}

// There is a part for each pollutant, and one for each pair. A pair's mixed derivative m
// adds m (a b' + b a'), which is m times (a + b)(a + b)' less a a' and b b'. Here a and b
// are the two contrasts, on scales over which the cumulant bends alike.
std::vector<Curvature> Within::curvature(const Vector& beta) const {
  const Vector alpha = contrasts_.transpose() * beta;
  const Matrix steps = cumulant_.widths().asDiagonal();
  const auto along = [&](const Vector& step) {
    return gather(cumulant_.second_derivative(alpha, step), unit_);
  };
  std::vector<Curvature> own;
  own.reserve(alpha.size());
  for (Index k = 0; k < alpha.size(); ++k) {
    own.push_back({contrasts_.col(k) / steps(k, k), along(steps.col(k))});
  }
  std::vector<Curvature> parts = own;
  for (Index k = 0; k < alpha.size(); ++k) {
    for (Index l = 0; l < k; ++l) {
      const Vector mixed =
          (along(steps.col(k) + steps.col(l)) - own[k].by_row - own[l].by_row) / 2;
      parts[k].by_row -= mixed;
      parts[l].by_row -= mixed;
      parts.push_back({own[k].direction + own[l].direction, mixed});
    }
  }
  return parts;
}

}  // namespace lcar
