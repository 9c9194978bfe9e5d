// Exposure that is known only through draws: Huang, Lee & Scott (2018), equations 6 to 9.
#ifndef LCAR_MODEL_UNCERTAIN_H_
#define LCAR_MODEL_UNCERTAIN_H_

#include <cmath>
#include <limits>
#include <string>

#include "model/exposure.h"
#include "model/variance_prior.h"

namespace lcar {

// One pollutant, whose true value in each unit is `mean` plus an unknown error. The draws
// enter only through their mean and sum of squares, so the cost does not grow with their
// number.
struct UncertainPollutant {
  enum class Kind {
    kPrior,         // The draws' mean and variance are the true value's prior.
    kProportional,  // They measure it, with SD proportional to it (equation 6).
    kConstant       // They measure it, with constant variance (equation 9).
  };

  bool has_variance() const { return kind != Kind::kPrior; }

  // The draws' sum of squares about the true value, in units of the measurement variance.
  double spread(const int unit, const double error) const {
    const double about_truth = squares[unit] + draws * error * error;
    return kind == Kind::kProportional ? about_truth / std::pow(mean[unit] + error, 2)
                                       : about_truth;
  }

  // The log-density of the error given the draws, up to a constant.
  double log_density(const int unit, const double error, const double variance) const {
    if (kind == Kind::kPrior) return -precision(unit, variance) * error * error / 2;
    const double truth = mean[unit] + error;
    const double value =
        -(spread(unit, error) / variance + std::pow((truth - centre) / sd, 2)) / 2;
    if (kind == Kind::kConstant) return value;
    return truth > 0 ? value - draws * std::log(truth)
                     : -std::numeric_limits<double>::infinity();
  }

  // Roughly the curvature of log_density().
  double precision(const int unit, const double variance) const {
    if (kind == Kind::kPrior) return (draws - 1) / squares[unit];
    const double scale = kind == Kind::kProportional ? mean[unit] * mean[unit] : 1;
    return draws / (variance * scale) + 1 / (sd * sd);
  }

  std::string name;
  Kind kind = Kind::kPrior;
  double draws = 0;
  Vector mean;        // By unit. It is a column of the design.
  Vector squares;     // By unit, about the mean. Positive for kPrior.
  Vector contrast;    // The pollutant's coefficient is contrast' beta.
  double centre = 0;  // The normal prior of the true values, unless kPrior.
  double sd = 1;
  VariancePrior variance_prior;
};

struct UncertainSpec {
  std::vector<UncertainPollutant> pollutants;
  Indices unit;  // By row.
};

// X holds each pollutant's mean, and this adds its coefficient times its error.
class Uncertain final : public Exposure {
 public:
  // Row i of the model is row order[i] of the spec.
  Uncertain(const UncertainSpec& spec, const Indices& order);

  const std::vector<UncertainPollutant>& pollutants() const { return pollutants_; }
  const Indices& unit() const { return unit_; }  // By row.

  Vector value(const Vector& beta, const ExposureState& state) const override;
  void add_derivative(const Vector& beta, const ExposureState& state,
                      Eigen::Ref<Matrix> design) const override;
  void record(const ExposureState& state, Draws& draws) const override;
  bool has_unknowns() const override { return true; }
  ExposureState start() const override;

 private:
  std::vector<UncertainPollutant> pollutants_;
  Indices unit_;
};

}  // namespace lcar

#endif  // LCAR_MODEL_UNCERTAIN_H_
