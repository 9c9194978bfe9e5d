#include "fusion/lasting.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "math/dense_cholesky.h"
#include "math/quadratic.h"
#include "math/slice.h"

namespace lcar::fusion {

SiteEvidence::SiteEvidence(const Model& model, const std::vector<Precision>& precisions,
                           const Parameters& draw)
    : gradient(Matrix::Zero(model.shape.sites, model.shape.pollutants)),
      precision(model.shape.sites, Matrix::Zero(gradient.cols(), gradient.cols())) {
  for (const Group& group : model.groups) {
    const Matrix weight = precisions[group.pattern].matrix / draw.scale[group.period];
    const Matrix pulls = model.residuals(group, draw.coefficients, draw.lasting.effects)
                             .lazyProduct(weight);
    for (int i = 0; i < count(group.sites); ++i) {
      gradient.row(group.sites[i]) += pulls.row(i);
      precision[group.sites[i]] += weight;
    }
  }
}

LastingUpdate::LastingUpdate(const Model& model, Parameters& draw, Rng& rng)
    : model_(model),
      surface_(draw.covariance.diagonal().cwiseSqrt(), rng),
      own_(draw.covariance.diagonal().cwiseSqrt(), rng),
      range_(rng.index(count(model.places.ranges))) {
  for (FreeCovariance* part : {&surface_, &own_}) {
    for (int j = 0; j < model.shape.pollutants; ++j) {
      part->log_sd[j] =
          std::log(model.priors.lasting[j].admit(std::exp(2 * part->log_sd[j]))) / 2;
    }
  }
  draw.lasting = in_hand(Matrix::Zero(model.shape.sites, model.shape.pollutants));
}

Lasting LastingUpdate::in_hand(Matrix effects) const {
  return {std::move(effects), surface_.matrix(), own_.matrix(),
          model_.places.ranges[range_]};
}

// The correlation matrices and the range are uniform.
double LastingUpdate::log_prior() const {
  double sum = 0;
  for (const FreeCovariance* part : {&surface_, &own_}) {
    sum += part->log_jacobian();
    for (int j = 0; j < model_.shape.pollutants; ++j) {
      const double log_variance = 2 * part->log_sd[j];
      sum += model_.priors.lasting[j].log_density(log_variance, std::exp(log_variance));
    }
  }
  return sum;
}

double LastingUpdate::log_posterior(const Matrix& rotated) const {
  try {
    return log_prior() + LastingPrior(model_.places, in_hand()).log_density(rotated);
  } catch (const NotPositiveDefinite&) {
    return -std::numeric_limits<double>::infinity();
  }
}

// A covariate that changes little over time competes with the effects. So they are drawn
// together with one shift of each coefficient, in every period and in its long-run mean.
void LastingUpdate::draw_effects(const std::vector<Precision>& precisions,
                                 Parameters& draw, Rng& rng) const {
  const Shape& shape = model_.shape;
  const Index sites = shape.sites;
  const Index size = sites * shape.pollutants;
  const Index shifts = shape.coefficients();
  const LastingPrior prior(model_.places, draw.lasting);
  const SiteEvidence evidence(model_, precisions, draw);
  Quadratic step{Vector(size + shifts), Matrix::Zero(size + shifts, size + shifts)};
  Eigen::Map<Matrix>(step.gradient.data(), sites, shape.pollutants) =
      evidence.gradient - prior.pull(draw.lasting.effects);
  step.gradient.tail(shifts) = (model_.priors.mean - draw.coefficients.col(shape.periods))
                                   .cwiseQuotient(model_.priors.variance);
  step.precision.topLeftCorner(size, size) = prior.precision();
  step.precision.diagonal().tail(shifts) = model_.priors.variance.cwiseInverse();
  for (Index s = 0; s < sites; ++s) {
    for (Index a = 0; a < shape.pollutants; ++a) {
      for (Index b = 0; b < shape.pollutants; ++b) {
        step.precision(a * sites + s, b * sites + s) += evidence.precision[s](a, b);
      }
    }
  }
  for (const Group& group : model_.groups) {
    const Matrix weight = precisions[group.pattern].matrix / draw.scale[group.period];
    const Matrix pulls = model_.residuals(group, draw.coefficients, draw.lasting.effects)
                             .lazyProduct(weight);
    for (Index k = 0; k < shifts; ++k) {
      const auto own = weight.col(shape.owner[k]);
      auto column = step.precision.col(size + k);
      step.gradient[size + k] += group.x.col(k).dot(pulls.col(shape.owner[k]));
      column.tail(shifts) += group.gram.col(k).cwiseProduct(gather(own, shape.owner));
      for (int i = 0; i < count(group.sites); ++i) {
        for (Index a = 0; a < shape.pollutants; ++a) {
          column[a * sites + group.sites[i]] += group.x(i, k) * own[a];
        }
      }
    }
  }
  step.precision.bottomLeftCorner(shifts, size) =
      step.precision.topRightCorner(size, shifts).transpose();
  const Vector drawn = step.draw(rng);
  draw.lasting.effects += Eigen::Map<const Matrix>(drawn.data(), sites, shape.pollutants);
  draw.coefficients.colwise() += drawn.tail(shifts);
}

// The non-centred half of an interweaving: one pollutant's effects are scaled together
// with its two standard deviations.
void LastingUpdate::stretch(const SiteEvidence& evidence, Matrix& effects, Rng& rng) {
  const int j = rng.index(model_.shape.pollutants);
  const double slope = evidence.gradient.col(j).dot(effects.col(j));
  double curvature = 0;
  for (int s = 0; s < model_.shape.sites; ++s) {
    curvature += evidence.precision[s](j, j) * effects(s, j) * effects(s, j);
  }
  const double surface = surface_.log_sd[j];
  const double own = own_.log_sd[j];
  const auto log_density = [&](const double log_factor) {
    surface_.log_sd[j] = surface + log_factor;
    own_.log_sd[j] = own + log_factor;
    const double rise = std::expm1(log_factor);
    return log_prior() + rise * (slope - curvature * rise / 2);
  };
  const double log_factor = slice_real(log_density, 0, 1, rng);
  log_density(log_factor);
  effects.col(j) *= std::exp(log_factor);
}

// The data fix the surface's variance over its range better than either. So its variance
// follows the range, to a random power between 0 and 1.
void LastingUpdate::draw_range(const Matrix& effects, Rng& rng) {
  const Places& places = model_.places;
  const Vector follows = rng.uniform() / 2 * places.ranges.array().log();
  const Vector base = surface_.log_sd.array() - follows[range_];
  const auto move_to = [&](const int range) {
    range_ = range;
    surface_.log_sd = base.array() + follows[range];
  };
  Vector log_weight(follows.size());
  for (int k = 0; k < count(follows); ++k) {
    move_to(k);
    log_weight[k] = log_posterior(places.spectra[k].vectors.transpose() * effects);
  }
  move_to(rng.categorical(log_weight));
}

// The data fix the sites' whole covariance far better than its division between the two
// parts. So this passes some of it from one to the other, along a random direction that
// depends only on the whole. The move is linear in the matrices' entries, and so their
// density is used.
void LastingUpdate::redivide(const Matrix& rotated, Rng& rng) {
  const SymmetricEigen& spectrum = model_.places.spectra[range_];
  // The share of the surface's variance that lies between the sites.
  const double seen =
      1 - spectrum.values.dot(spectrum.vectors.colwise().mean().cwiseAbs2());
  const Matrix surface = seen * surface_.matrix();
  const Matrix own = own_.matrix();
  const std::pair before{surface_, own_};
  try {
    const Vector direction =
        DenseCholesky(surface + own).lower() * rng.normals(own.rows());
    const double least = -1 / DenseCholesky(surface).whiten(direction).squaredNorm();
    const double most = 1 / DenseCholesky(own).whiten(direction).squaredNorm();
    const auto log_density = [&](const double step) {
      const Matrix moved = step * direction.lazyProduct(direction.transpose());
      surface_.assign((surface + moved) / seen);
      own_.assign(own - moved);
      return log_posterior(rotated) - surface_.log_jacobian() - own_.log_jacobian() -
             static_cast<double>(own.rows() + 1) * (surface_.log_sd + own_.log_sd).sum();
    };
    const double level = log_density(0) - rng.exponential();
    log_density(shrink_slice(log_density, 0, level, least, most, rng));
  } catch (const NotPositiveDefinite&) {
    std::tie(surface_, own_) = before;
  }
}

void LastingUpdate::run(const std::vector<Precision>& precisions, Parameters& draw,
                        Rng& rng) {
  Matrix& effects = draw.lasting.effects;
  draw_effects(precisions, draw, rng);
  stretch(SiteEvidence(model_, precisions, draw), effects, rng);
  // Under a short range the two parts trade off, and mix slowly. These updates cost
  // little beside the filter's passes over many periods, so they are then repeated.
  for (int round = 0; round < std::clamp(model_.shape.periods / 4, 1, 10); ++round) {
    draw_range(effects, rng);
    const Matrix rotated = model_.places.spectra[range_].vectors.transpose() * effects;
    for (FreeCovariance* part : {&surface_, &own_}) {
      part->update([&] { return log_posterior(rotated); }, 1, rng);
    }
    for (int move = 0; move < 3 * model_.shape.pollutants; ++move) redivide(rotated, rng);
  }
  draw.lasting = in_hand(effects);
}

}  // namespace lcar::fusion
