#include <algorithm>
#include <cmath>

#include "laplace/rule.h"
#include "math/log_gamma.h"
#include "math/log_sum.h"
#include "math/ordering.h"
#include "math/symmetric_eigen.h"

namespace lcar {
namespace {

// Equally likely multivariate t kernels about some centres.
struct Kernels {
  static constexpr int kFreedom = 6;

  Vector draw(const int index, Rng& rng) const {
    const double stretch = std::sqrt(kFreedom / rng.normals(kFreedom).squaredNorm());
    return centres.col(index % centres.cols()) +
           stretch * root * rng.normals(root.cols());
  }

  // Up to a constant that all share.
  double log_density(const Vector& z) const {
    const Eigen::ArrayXd distance =
        (inverse * (centres.colwise() - z)).colwise().squaredNorm();
    const Vector each = -(kFreedom + z.size()) / 2.0 * (distance / kFreedom).log1p();
    return log_sum_exp(each) - std::log(centres.cols()) - log_det;
  }

  Matrix centres;  // A column each.
  Matrix root;
  Matrix inverse;
  double log_det = 0;
};

// Adaptive multiple importance sampling (Cornuet et al. 2012), with a fixed random
// stream. Each round proposes about the weighted points so far, so the points spread
// along a curved ridge. They are in the coordinates of the peak's axes.
class PopulationRule final : public Rule {
 public:
  PopulationRule(const LogDensity& log_density, const Peak& peak) : peak_(peak) {
    constexpr int kRounds = 5;
    constexpr int kKept = 256;
    const int size = count(peak.centre);
    const int each = 64 * std::min(size + 1, 12);
    Rng rng(1, 0);
    const Matrix identity = Matrix::Identity(size, size);
    proposals_.push_back(
        {Vector::Zero(size), 2 * identity, identity / 2, size * std::log(2)});
    for (int round = 0; round < kRounds; ++round) {
      if (round > 0) proposals_.push_back(next_proposal());
      const Index first = z_.cols();
      z_.conservativeResize(size, first + each);
      rise_.conservativeResize(first + each);
      for (int k = 0; k < each; ++k) {
        const Vector z = z_.col(first + k) = proposals_.back().draw(k, rng);
        const bool is_tame = (peak.axes * z).cwiseAbs().maxCoeff() < kReach;
        rise_[first + k] = is_tame ? log_density(peak.at(z)) - peak.log_density : -kFar;
      }
      reweight(std::min(0.4 + 0.2 * round, 1.0));
    }

    mean_ = z_ * weight_;
    const Indices kept = resample(weight_, kKept);
    for (const int k : kept) add({peak.at(z_.col(k)), rise_[k], 1.0 / kKept});
    kept_ = gather_rows(z_.transpose(), kept).transpose();
    kept_.colwise() -= Vector(kept_.rowwise().mean());
    const SymmetricEigen eigen(covariance(weight_));
    root_ = eigen.vectors * eigen.values.cwiseAbs().cwiseSqrt().asDiagonal();
    normalise(peak, volume_);
  }

  // Normal about the point, and shrunk to undo the variance that this adds.
  Vector draw(const int point, Rng& rng) const override {
    constexpr double kWidth = 0.15;
    return peak_.at(mean_ + std::sqrt(1 - kWidth * kWidth) * kept_.col(point) +
                    kWidth * root_ * rng.normals(root_.cols()));
  }

  double error() const override { return weight_.norm(); }

 private:
  static constexpr double kReach =
      14;  // Beyond this the arithmetic is not to be trusted.
  static constexpr double kFar = 700;

  // For the density to the given `power`, which is wider while that is below 1.
  void reweight(const double power) {
    const double size = z_.rows();
    const double half = Kernels::kFreedom / 2.0;
    const double log_constant = log_gamma(half + size / 2) - log_gamma(half) -
                                size / 2 * std::log(2 * half * kPi);
    Vector log_weight = power * rise_;
    Vector each(count(proposals_));
    for (Index k = 0; k < z_.cols(); ++k) {
      for (int r = 0; r < each.size(); ++r)
        each[r] = proposals_[r].log_density(z_.col(k));
      log_weight[k] -= log_sum_exp(each) - std::log(each.size()) + log_constant;
    }
    const double total = log_sum_exp(log_weight);
    weight_ = exp_of(log_weight.array() - total);
    volume_ = std::exp(total) / z_.cols();
  }

  Matrix covariance(const Vector& weight) const {
    const Matrix centred = z_.colwise() - z_ * weight;
    return centred * weight.asDiagonal() * centred.transpose();
  }

  // A systematic sample, along the points' first coordinate, which is the widest.
  Indices resample(const Vector& weight, const int size) const {
    Indices chosen;
    double reached = 0;
    for (const int k : order_by(count(weight), [&](const int j) { return z_(0, j); })) {
      reached += size * weight[k];
      while (count(chosen) < size && count(chosen) + 0.5 < reached) chosen.push_back(k);
    }
    return chosen;
  }

  // The weights are capped, so that a few points cannot take the whole proposal.
  Kernels next_proposal() const {
    Vector weight = weight_.cwiseMin(0.02);
    weight /= weight.sum();
    const SymmetricEigen eigen(covariance(weight));
    const Vector sd = 0.6 * eigen.values.cwiseMax(0.25).cwiseSqrt();
    return {gather_rows(z_.transpose(), resample(weight, 64)).transpose(),
            eigen.vectors * sd.asDiagonal(),
            sd.cwiseInverse().asDiagonal() * eigen.vectors.transpose(),
            sd.array().log().sum()};
  }

  Peak peak_;
  std::vector<Kernels> proposals_;
  Matrix z_;  // Every point tried, a column each.
  Vector rise_;
  Vector weight_;
  double volume_ = 1;
  Vector mean_;
  Matrix kept_;  // The rule's own points, about their mean.
  Matrix root_;  // Of the covariance.
};

}  // namespace

std::unique_ptr<Rule> population_rule(const LogDensity& log_density, const Peak& peak) {
  return std::make_unique<PopulationRule>(log_density, peak);
}

}  // namespace lcar
