#include "laplace/component.h"

#include "math/products.h"
#include "math/symmetric_eigen.h"

namespace lcar {

Summariser::Summariser(const Latent& latent)
    : values(latent.model().terms.size()), level(values.size()) {
  const std::vector<Term>& terms = latent.model().terms;
  int size = latent.beta().size();
  for (int t = 0; t < count(terms); ++t) {
    values[t].begin = size;
    values[t].end = size += terms[t].keeps_every_draw() ? terms[t].size() : 0;
  }
  levels.begin = size;
  for (int t = 0; t < count(terms); ++t) level[t] = terms[t].has_level() ? size++ : -1;
  levels.end = size;

  f.setZero(latent.size(), size);
  f.block(latent.beta().begin, 0, latent.beta().size(), latent.beta().size())
      .setIdentity();
  for (int t = 0; t < count(terms); ++t) {
    const Range own = values[t];
    f.block(latent.place(t).smooth.begin, own.begin, own.size(), own.size())
        .setIdentity();
    if (level[t] >= 0) f.col(level[t]) = latent.averager(t);
  }
}

Component::Component(const ModeFinder& finder, const Summariser& summariser)
    : finder_(finder),
      summariser_(summariser.f),
      levels_(summariser.levels),
      conditional_(finder),
      mean_(summariser_.transpose() * conditional_.mean),
      own_(finder.gaussian().factor().cols()),
      factor_(Matrix::Zero(mean_.size(), own_ + levels_.size())),
      with_levels_(summariser_.rightCols(levels_.size())) {
  factor_.leftCols(own_) = summariser_.transpose() * finder.gaussian().factor();
  if (levels_.size() == 0) return;
  for (int k = 0; k < levels_.size(); ++k) {
    with_levels_.col(k) = finder.gaussian().solve_constrained(with_levels_.col(k));
  }
  const SymmetricEigen eigen(summariser_.rightCols(levels_.size()).transpose() *
                             with_levels_);
  factor_.bottomRightCorner(levels_.size(), levels_.size()) =
      eigen.vectors * eigen.values.cwiseAbs().cwiseSqrt().asDiagonal();
}

Vector Component::skewness(const Matrix& combinations) const {
  const Latent& latent = finder_.latent();
  // Each combination's covariance with x, over its own SD.
  Matrix along = tall_product(finder_.gaussian().factor(),
                              factor_.leftCols(own_).transpose() * combinations);
  add_product(with_levels_, rows_of(combinations, levels_), along);
  const Vector sd = (factor_.transpose() * combinations).colwise().norm();
  along.array().rowwise() /= sd.transpose().array();

  Vector sums = Vector::Zero(along.cols());
  for_runs(latent.model().rows(), kCachedRows, [&](const Range rows) {
    sums += column_products(latent.to_rows(along, rows).array().cube(),
                            part(conditional_.third, rows));
  });
  // A nonlinear predictor skews the posterior, even under a Gaussian likelihood.
  const Vector beta = part(finder_.mode(), latent.beta());
  for (const auto& [direction, curvature] : latent.model().exposure->curvature(beta)) {
    const Vector alpha = rows_of(along, latent.beta()).transpose() * direction;
    const Vector bend =
        latent.from_rows(curvature.cwiseProduct(finder_.derivatives().weight));
    sums -= 3 * alpha.cwiseAbs2().cwiseProduct(column_products(along, bend));
  }
  return sums;
}

Component::Draw Component::draw_summary(Rng& rng) const {
  Draw draw{mean_, {}};
  add_columns(factor_, rng.normals(factor_.cols()), draw.summary);
  return draw;
}

std::vector<Component::Draw> Component::draw_whole(const int draws, Rng& rng) const {
  const Latent& latent = finder_.latent();
  Matrix x = finder_.gaussian().draw(draws, rng);
  x.colwise() += conditional_.mean;
  std::vector<Draw> made(draws);
  for (int k = 0; k < draws; ++k) {
    made[k].summary = column_products(summariser_, x.col(k));
    for (int t = 0; t < count(latent.model().terms); ++t) {
      made[k].effects.push_back(latent.effects(x.col(k), t));
    }
  }
  return made;
}

}  // namespace lcar
