// The part of the linear predictor that an exposure adds to X beta.
#ifndef LCAR_MODEL_EXPOSURE_H_
#define LCAR_MODEL_EXPOSURE_H_

#include "math/types.h"

namespace lcar {

class Draws;

// What is unknown of a pollutant whose concentrations are uncertain.
struct PollutantState {
  Vector error;         // By unit: the true concentration less the one in X.
  double variance = 0;  // Of measurement; zero until it is first drawn.
};

struct ExposureState {
  std::vector<PollutantState> pollutants;
  // What the errors are made from, if they depend on each other, and the logarithm of the
  // factor in the variance of all those.
  Vector sources;
  double log_size = 0;
};

// The second derivative of row i's predictor in beta is a sum over such parts, of
// by_row[i] direction direction'.
struct Curvature {
  Vector direction;
  Vector by_row;
};

// This class is an exposure that X holds in full, and so adds nothing. An exposure that
// derives from it is either nonlinear in beta or has unknowns of its own, but not both.
class Exposure {
 public:
  explicit Exposure(const int rows) : rows_(rows) {}
  virtual ~Exposure() = default;

  // What each row's predictor has beyond X beta.
  virtual Vector value(const Vector& /*beta*/, const ExposureState& /*state*/) const {
    return Vector::Zero(rows_);
  }
  // Adds the derivative of that in beta to `design`, which is a view and so passed by
  // value.
  virtual void add_derivative(const Vector& /*beta*/, const ExposureState& /*state*/,
                              Eigen::Ref<Matrix> /*design*/) const {}  // NOLINT
  // Adds the state's unknowns to the draw in hand.
  virtual void record(const ExposureState& /*state*/, Draws& /*draws*/) const {}

  // Whether the value is linear in beta. If not, it has a curvature.
  virtual bool is_linear() const { return true; }
  virtual std::vector<Curvature> curvature(const Vector& /*beta*/) const { return {}; }

  // Whether the value depends on the state. If so, start() is where a chain begins.
  virtual bool has_unknowns() const { return false; }
  virtual ExposureState start() const { return {}; }
  // Whether the unknowns are errors that depend on each other.
  virtual bool has_sources() const { return false; }
  // The terms whose effects multiply the unknowns, as the coefficients do. value() is
  // with those effects at zero.
  virtual Indices slope_terms() const { return {}; }

 private:
  int rows_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_EXPOSURE_H_
