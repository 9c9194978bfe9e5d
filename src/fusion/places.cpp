#include "fusion/places.h"

#include <utility>

#include "math/dense_cholesky.h"
#include "math/exp.h"

namespace lcar::fusion {

Matrix correlations(const Matrix& from, const Matrix& to, const double range) {
  Matrix result(from.rows(), to.rows());
  for (Index k = 0; k < to.rows(); ++k) {
    result.col(k) = exp_of((from.rowwise() - to.row(k)).rowwise().norm() / -range);
  }
  return result;
}

Places::Places(Matrix sites, Vector choices)
    : points(std::move(sites)), ranges(std::move(choices)) {
  for (int k = 0; k < count(ranges); ++k) {
    SymmetricEigen& own = spectra.emplace_back(correlations(points, points, ranges[k]));
    own.values = own.values.cwiseMax(0);
  }
}

const SymmetricEigen& Places::at(const double range) const {
  Index nearest = 0;
  (ranges.array() - range).abs().minCoeff(&nearest);
  return spectra[nearest];
}

LastingPrior::LastingPrior(const Places& places, const Lasting& lasting)
    : spectrum_(places.at(lasting.range)) {
  const DenseCholesky own(lasting.own);
  const Matrix root = own.inverse_root();
  const SymmetricEigen pairs(root.transpose() * lasting.surface * root);
  mix_ = own.lower() * pairs.vectors;
  unmix_ = root * pairs.vectors;
  log_det_ = own.log_det();
  ratio_ = pairs.values.cwiseMax(0);
  variances_ = (spectrum_.values * ratio_.transpose()).array() + 1;
}

double LastingPrior::log_density(const Matrix& rotated) const {
  const Matrix z = rotated.lazyProduct(unmix_);
  double twice = static_cast<double>(z.rows()) * log_det_ +
                 z.cwiseAbs2().cwiseQuotient(variances_).sum();
  for (Index j = 0; j < z.cols(); ++j) twice += log_of(variances_.col(j)).sum();
  return -twice / 2;
}

Matrix LastingPrior::weighed(const Matrix& effects) const {
  return Matrix(spectrum_.vectors.transpose() * effects * unmix_)
      .cwiseQuotient(variances_);
}

Matrix LastingPrior::precision() const {
  const Index sites = variances_.rows();
  const Index q = variances_.cols();
  Matrix result = Matrix::Zero(sites * q, sites * q);
  for (Index j = 0; j < q; ++j) {
    const Matrix scaled =
        spectrum_.vectors * variances_.col(j).cwiseInverse().asDiagonal();
    const Matrix in_space = scaled * spectrum_.vectors.transpose();
    for (Index a = 0; a < q; ++a) {
      for (Index b = 0; b < q; ++b) {
        result.block(a * sites, b * sites, sites, sites) +=
            unmix_(a, j) * unmix_(b, j) * in_space;
      }
    }
  }
  return result;
}

Matrix LastingPrior::pull(const Matrix& effects) const {
  return spectrum_.vectors * weighed(effects) * unmix_.transpose();
}

Matrix LastingPrior::site_precision(const int site) const {
  const Vector squares = spectrum_.vectors.row(site).cwiseAbs2();
  const Vector own = Matrix(variances_.cwiseInverse()).transpose() * squares;
  return Matrix(unmix_ * own.asDiagonal()) * unmix_.transpose();
}

LastingPrior::Law LastingPrior::krige(const Matrix& links, const Matrix& effects,
                                      const int pollutant) const {
  const Vector share = mix_.row(pollutant);
  const Vector reach = share.cwiseProduct(ratio_);
  const Vector learnt = Matrix(variances_.cwiseInverse()) * Vector(reach.cwiseAbs2());
  return {links * Vector(weighed(effects) * reach),
          (share.squaredNorm() + share.dot(reach)) -
              Vector(Matrix(links.cwiseAbs2()) * learnt).array()};
}

Matrix LastingPrior::draw_surfaces(const Matrix& effects, Rng& rng) const {
  const Eigen::ArrayXXd prior = variances_.array() - 1;
  const Matrix coordinates = prior * weighed(effects).array() +
                             (prior / variances_.array()).sqrt() *
                                 rng.normals(prior.rows(), prior.cols()).array();
  return spectrum_.vectors * coordinates;
}

}  // namespace lcar::fusion
