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
// stream. Each round proposes about the samples so far, weighted for a flattened density,
// so they spread along a curved ridge and into its tails. They are in the coordinates of
// the peak's axes.
class PopulationRule final : public Rule {
 public:
  PopulationRule(const LogDensity& log_density, const Peak& peak,
                 const std::vector<Peak>& others)
      : peak_(peak) {
    constexpr int kLeastRounds = 5;
    constexpr int kMostRounds = 12;
    constexpr double kError = 0.04;
    const int size = count(peak.centre);
    Rng rng(1, 0);
    const Matrix identity = Matrix::Identity(size, size);
    Matrix centres = Matrix::Zero(size, 1 + count(others));
    for (int k = 0; k < count(others); ++k)
      centres.col(k) = peak.standardise(others[k].centre);
    proposals_.push_back({centres, 2 * identity, identity / 2, size * std::log(2)});
    for (int round = 1;; ++round) {
      sample(log_density, 64 * std::min(size + 1, 12), rng);
      reweight(1);
      if (round == kMostRounds || (round >= kLeastRounds && weight_.norm() < kError))
        break;
      reweight(std::min(0.2 + 0.1 * round, 0.6));
      proposals_.push_back(next_proposal());
    }
    mean_ = z_ * weight_;
    const SymmetricEigen eigen(covariance(weight_));
    const Vector sd = eigen.values.cwiseMax(1e-12).cwiseSqrt();
    root_ = eigen.vectors * sd.asDiagonal();
    keep_points(sd.cwiseInverse().asDiagonal() * eigen.vectors.transpose() * z_);
    normalise(peak, volume_);
  }

  // Normal about one of the point's samples, and shrunk to undo the variance that this
  // adds.
  Vector draw(const int point, Rng& rng) const override {
    constexpr double kWidth = 0.1;
    const Indices& cell = cells_[point];
    const int k = cell[rng.categorical(log_of(gather(weight_, cell)))];
    return peak_.at(mean_ + std::sqrt(1 - kWidth * kWidth) * (z_.col(k) - mean_) +
                    kWidth * root_ * rng.normals(root_.cols()));
  }

  double error() const override { return weight_.norm(); }

 private:
  static constexpr double kReach =
      14;  // Beyond this the arithmetic is not to be trusted.
  static constexpr double kFar = 700;

  void sample(const LogDensity& log_density, const int size, Rng& rng) {
    const Index first = z_.cols();
    z_.conservativeResize(peak_.centre.size(), first + size);
    rise_.conservativeResize(first + size);
    rise_.tail(size).setConstant(-kFar);
    LogDensity::Points tame;
    std::vector<Index> places;
    for (int k = 0; k < size; ++k) {
      const Vector z = z_.col(first + k) = proposals_.back().draw(k, rng);
      if (!((peak_.axes * z).cwiseAbs().maxCoeff() < kReach)) continue;
      tame.push_back(z);
      places.push_back(first + k);
    }
    const Vector rises = peak_.rise(log_density).each(tame);
    for (int k = 0; k < count(places); ++k) rise_[places[k]] = rises[k];
  }

  // A few of the samples become the rule's points. Each stands for the samples that are
  // nearest to it in the `white` coordinates, so that draws keep the tails.
  void keep_points(const Matrix& white) {
    constexpr int kKept = 256;
    Indices kept = resample(weight_, kKept);
    kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    const Matrix places = gather_rows(white.transpose(), kept).transpose();
    cells_.resize(kept.size());
    for (int k = 0; k < count(weight_); ++k) {
      Index nearest = 0;
      (places.colwise() - white.col(k)).colwise().squaredNorm().minCoeff(&nearest);
      if (weight_[k] > 1e-12) cells_[nearest].push_back(k);
    }
    for (int j = 0; j < count(kept); ++j) {
      add({peak_.at(z_.col(kept[j])), rise_[kept[j]], gather(weight_, cells_[j]).sum()});
    }
  }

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
  Matrix z_;  // Every sample, a column each.
  Vector rise_;
  Vector weight_;
  double volume_ = 1;
  Vector mean_;
  std::vector<Indices> cells_;  // For each of the rule's points, its samples.
  Matrix root_;                 // Of the covariance.
};

}  // namespace

std::unique_ptr<Rule> population_rule(const LogDensity& log_density, const Peak& peak,
                                      const std::vector<Peak>& others) {
  return std::make_unique<PopulationRule>(log_density, peak, others);
}

}  // namespace lcar
