#include "model/uncertain.h"

#include "math/ordering.h"
#include "model/draws.h"

namespace lcar {

Uncertain::Uncertain(const UncertainSpec& spec, const Indices& order)
    : Exposure(count(order)),
      pollutants_(spec.pollutants),
      unit_(gather(spec.unit, order)) {}

Vector Uncertain::value(const Vector& beta, const ExposureState& state) const {
  Vector sum = Vector::Zero(count(unit_));
  for (int k = 0; k < count(pollutants_); ++k) {
    sum += pollutants_[k].contrast.dot(beta) * gather(state.pollutants[k].error, unit_);
  }
  return sum;
}

void Uncertain::add_derivative(const Vector& /*beta*/, const ExposureState& state,
                               Eigen::Ref<Matrix> design) const {
  for (int k = 0; k < count(pollutants_); ++k) {
    design.noalias() +=
        gather(state.pollutants[k].error, unit_) * pollutants_[k].contrast.transpose();
  }
}

void Uncertain::record(const ExposureState& state, Draws& draws) const {
  for (int k = 0; k < count(pollutants_); ++k) {
    const UncertainPollutant& pollutant = pollutants_[k];
    if (pollutant.has_variance()) {
      draws.add_parameter("measurement", pollutant.name, state.pollutants[k].variance);
    }
    draws.add_effects("errors", pollutant.name, state.pollutants[k].error);
  }
}

ExposureState Uncertain::start() const {
  ExposureState state;
  for (const UncertainPollutant& pollutant : pollutants_) {
    state.pollutants.push_back({Vector::Zero(pollutant.mean.size())});
  }
  return state;
}

}  // namespace lcar
