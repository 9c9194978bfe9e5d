#include "fusion/holdout.h"

#include <cmath>
#include <limits>

#include "fusion/filter.h"
#include "fusion/lasting.h"
#include "math/dense_cholesky.h"

namespace lcar::fusion {
namespace {

// Importance-weighted sums for one reading. Weights are relative to the largest so far.
class Mixture {
 public:
  void add(const double error, const double variance) {
    const double z = error / std::sqrt(variance);
    const double log_weight = (z * z + std::log(variance)) / 2;
    if (log_weight > top_) {
      const double shrink = std::exp(top_ - log_weight);
      sums_ *= shrink;
      squares_ *= shrink * shrink;
      top_ = log_weight;
    }
    const double weight = std::exp(log_weight - top_);
    const double lower = std::erfc(z / std::sqrt(2)) / 2;
    sums_ += weight * Sums(1, error, error * error + variance, lower);
    squares_ += weight * weight;
  }

  void report(Holdout& out, const int row, const int pollutant) const {
    const Sums mean = sums_ / sums_[0];
    out.error(row, pollutant) = mean[1];
    out.sd(row, pollutant) = std::sqrt(mean[2] - mean[1] * mean[1]);
    out.pit(row, pollutant) = mean[3];
    out.ess(row, pollutant) = sums_[0] * sums_[0] / squares_;
  }

 private:
  using Sums = Eigen::Array<double, 4, 1, Eigen::DontAlign>;

  double top_ = -std::numeric_limits<double>::infinity();
  Sums sums_ = Sums::Zero();
  double squares_ = 0;
};

// Given the row's other readings, pollutant j is a `contrast` of them all, with
// independent noise. variances(contrast) is the posterior variance of its mean in each
// row, and that leverage gives the held-out residual.
template <typename Variances>
void add_group(const Model& model, const Group& group, const Matrix& precision,
               const Matrix& residuals, const Variances& variances,
               std::vector<Mixture>& mixtures) {
  for (int j = 0; j < model.shape.pollutants; ++j) {
    if (!model.patterns[group.pattern][j]) continue;
    const double noise = 1 / precision(j, j);
    const Vector contrast = noise * precision.col(j);
    const Vector leverage = variances(contrast) / noise;
    const Vector residual = residuals * contrast;
    for (int i = 0; i < count(group.rows); ++i) {
      const double free = 1 - leverage[i];
      mixtures[j * model.rows + group.rows[i]].add(-residual[i] / free, noise / free);
    }
  }
}

// With the coefficients integrated out.
void add_draw(const Model& model, const Parameters& draw,
              std::vector<Mixture>& mixtures) {
  const auto precisions = pattern_precisions(model, draw.covariance);
  Filter filter(model);
  filter.observe(precisions, draw.scale, {});
  filter.log_marginal(model.shape.dynamic() ? draw.tau2 : model.fixed_tau2, draw.kappa);
  const std::vector<Moments> moments = filter.moments();
  Matrix means(model.shape.coefficients(), model.shape.periods);
  for (int t = 0; t < count(moments); ++t) means.col(t) = moments[t].mean;
  for (const Group& group : model.groups) {
    const auto variances = [&](const Vector& contrast) -> Vector {
      const Matrix z = group.x * gather(contrast, model.shape.owner).asDiagonal();
      return (z * moments[group.period].covariance).cwiseProduct(z).rowwise().sum();
    };
    add_group(model, group, precisions[group.pattern].matrix / draw.scale[group.period],
              model.residuals(group, means, {}), variances, mixtures);
  }
}

// A reading has more influence on its site's lasting effects than on the coefficients, so
// those are integrated out instead.
void add_lasting_draw(const Model& model, const Parameters& draw,
                      std::vector<Mixture>& mixtures) {
  const auto precisions = pattern_precisions(model, draw.covariance);
  const SiteEvidence evidence(model, precisions, draw);
  const LastingPrior prior(model.places, draw.lasting);
  const Matrix gradient = evidence.gradient - prior.pull(draw.lasting.effects);
  Matrix means = draw.lasting.effects;
  std::vector<DenseCholesky> conditional;
  for (int s = 0; s < model.shape.sites; ++s) {
    conditional.emplace_back(evidence.precision[s] + prior.site_precision(s));
    means.row(s) += conditional[s].solve(gradient.row(s).transpose()).transpose();
  }
  for (const Group& group : model.groups) {
    const auto variances = [&](const Vector& contrast) {
      Vector result(count(group.sites));
      for (int i = 0; i < count(group.sites); ++i) {
        result[i] = conditional[group.sites[i]].whiten(contrast).squaredNorm();
      }
      return result;
    };
    add_group(model, group, precisions[group.pattern].matrix / draw.scale[group.period],
              model.residuals(group, draw.coefficients, means), variances, mixtures);
  }
}

}  // namespace

Holdout hold_out(const Model& model, const std::vector<Parameters>& draws,
                 Monitor& monitor) {
  const int q = model.shape.pollutants;
  std::vector<Mixture> mixtures(model.rows * q);
  for (const Parameters& draw : draws) {
    (model.shape.lasting() ? add_lasting_draw : add_draw)(model, draw, mixtures);
    monitor.step();
  }
  const Matrix blank(Matrix::Zero(model.rows, q));
  Holdout result{blank, blank, blank, blank};
  for (int k = 0; k < count(mixtures); ++k) {
    mixtures[k].report(result, k % model.rows, k / model.rows);
  }
  return result;
}

}  // namespace lcar::fusion
