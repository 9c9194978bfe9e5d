// A curve through the posterior of one term, along which its hyperparameters trade off.
#ifndef LCAR_MCMC_VARIANCES_RATIO_CURVE_H_
#define LCAR_MCMC_VARIANCES_RATIO_CURVE_H_

#include "mcmc/update.h"

namespace lcar {

// A term's continuous hyperparameters and the family's dispersion, without bounds: the
// log variance, the log ratios to it of the nugget's and of the dispersion, and the
// logits of the shape. The Jacobian from the logs and logits is 1.
class HyperCoordinates {
 public:
  HyperCoordinates(const Model& model, const Term& term);

  int size() const { return shapes.end; }
  Vector read(const Hyper& hyper, const Vector& dispersion) const;
  void write(const Vector& values, Hyper& hyper, Vector& dispersion) const;

  // Where each stands. Those that the model lacks are empty.
  Range nugget;
  Range dispersions;
  Range shapes;
};

// One of the log ratios, the driver, gives the position on the curve. Warm-up shows how
// the others follow it, and the surrogate gives the effects' mean and spread at some
// knots.
class RatioCurve {
 public:
  // It needs several of tuning.visits.
  RatioCurve(const Model& model, int term, int driver, const Tuning& tuning);

  // The driver is stepped as an angle, whose tangent is a ratio of SDs. A variance that
  // may be zero then has no long tail.
  double angle(const double position) const {
    return std::atan(std::exp((position - centre_) / 2));
  }
  double position(const double angle) const {
    return centre_ + 2 * std::log(std::abs(std::tan(angle)));
  }
  // The log of the derivative of position(), up to a constant.
  static double log_jacobian(const double angle) {
    return -std::log(std::abs(std::sin(2 * angle)));
  }
  double angle_sd() const { return std::min(sd_ / 4, 0.4); }

  // Sets the driver, with the other coordinates following.
  void follow(double position, Vector& coordinates) const;
  // Notes how far the state's effects are from their mean at its `position`, in SDs.
  // `rest` is its eta without them. carry() gives the effects that are as far at another
  // position. Both return the log Jacobian of the effects in those distances.
  double standardise(double position, const State& state, const Vector& rest);
  double carry(double position, TermState& effects);

 private:
  // The parts of a column of table_, each by node. A smooth effect is taken given its
  // earlier neighbours, and its mean rises by kPull times the sum of their gaps from
  // theirs. The nugget's falls by kSlope times the gap of its own smooth effect.
  enum Part { kMean, kLogSd, kPull, kNuggetMean, kNuggetLogSd, kSlope, kParts };

  template <typename Body>
  double visit(double position, const Body& body);
  Eigen::Vector3d features(double position) const;
  void tabulate(const Model& model, const Tuning& tuning,
                const HyperCoordinates& coordinates);

  int term_index_;
  const Term& term_;
  const Structure& structure_;
  Precision precision_;  // At the typical shape.
  int driver_;
  double centre_ = 0;
  double sd_ = 1;
  Matrix regression_;  // Coordinates x features.
  std::vector<double> knots_;
  Matrix table_;  // A column for each knot.

  Vector rest_;        // The mean of eta without the term.
  Vector beta_;        // Typical.
  Matrix projection_;  // From regression(); empty unless there are other terms.
  Matrix shifts_;      // The change in the effects' means, for each coefficient.
  // These two are from standardise().
  Vector shift_;
  Vector distance_;

  // Working space for visit().
  Vector gaps_;
  Vector sums_;
};

}  // namespace lcar

#endif  // LCAR_MCMC_VARIANCES_RATIO_CURVE_H_
