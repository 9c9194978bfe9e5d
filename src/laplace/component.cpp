#include "laplace/component.h"

#include "math/ordering.h"
#include "math/products.h"
#include "math/symmetric_eigen.h"

namespace lcar {

Summariser::Summariser(const Latent& latent)
    : values(latent.model().terms.size()), level(values.size()) {
  const std::vector<Term>& terms = latent.model().terms;
  const auto pick = [&](const Range range) {
    for (int j = range.begin; j < range.end; ++j) picked.push_back(j);
    return Range{count(picked) - range.size(), count(picked)};
  };
  pick(latent.beta());
  for (int t = 0; t < count(terms); ++t) {
    values[t] = pick(terms[t].keeps_every_draw() ? latent.place(t).smooth : Range{});
  }
  levels = {count(picked), count(picked)};
  for (int t = 0; t < count(terms); ++t)
    level[t] = terms[t].has_level() ? levels.end++ : -1;
  averagers.resize(latent.size(), levels.size());
  for (int t = 0; t < count(terms); ++t) {
    if (level[t] >= 0) averagers.col(level[t] - levels.begin) = latent.averager(t);
  }
}

Matrix Summariser::of(const Matrix& columns) const {
  Matrix summary(levels.end, columns.cols());
  summary.topRows(levels.begin) = gather_rows(columns, picked);
  rows_of(summary, levels) = averagers.transpose() * columns;
  return summary;
}

Component::Component(const ModeFinder& finder, const Summariser& summariser)
    : finder_(finder),
      summariser_(summariser),
      conditional_(finder),
      mean_(summariser.of(conditional_.mean)),
      own_(conditional_.covariance.factor().cols()),
      factor_(Matrix::Zero(mean_.size(), own_ + summariser.levels.size())),
      with_levels_(summariser.averagers) {
  factor_.leftCols(own_) = summariser.of(conditional_.covariance.factor());
  const int levels = summariser.levels.size();
  if (levels == 0) return;
  for (int k = 0; k < levels; ++k) {
    with_levels_.col(k) = conditional_.covariance.solve_constrained(with_levels_.col(k));
  }
  const SymmetricEigen eigen(summariser.averagers.transpose() * with_levels_);
  factor_.bottomRightCorner(levels, levels) =
      eigen.vectors * eigen.values.cwiseAbs().cwiseSqrt().asDiagonal();
}

Vector Component::skewness(const Matrix& combinations) const {
  const Latent& latent = finder_.latent();
  // Each combination's covariance with x, over its own SD.
  Matrix along = tall_product(conditional_.covariance.factor(),
                              factor_.leftCols(own_).transpose() * combinations);
  add_product(with_levels_, rows_of(combinations, summariser_.levels), along);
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
  Matrix x = conditional_.covariance.draw(draws, rng);
  x.colwise() += conditional_.mean;
  const Matrix summaries = summariser_.of(x);
  std::vector<Draw> made(draws);
  for (int k = 0; k < draws; ++k) {
    made[k].summary = summaries.col(k);
    for (int t = 0; t < count(latent.model().terms); ++t) {
      made[k].effects.push_back(latent.effects(x.col(k), t));
    }
  }
  return made;
}

}  // namespace lcar
