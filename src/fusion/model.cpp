#include "fusion/model.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "fusion/root.h"
#include "math/ordering.h"

namespace lcar::fusion {
namespace {

Pattern pattern_of(const Matrix& y, const int row) {
  Pattern pattern(y.cols());
  for (int j = 0; j < y.cols(); ++j) pattern[j] = !std::isnan(y(row, j));
  return pattern;
}

void fill(Group& group, const Pattern& pattern, const Indices& owner, const Matrix& x,
          const Matrix& y) {
  group.x.resize(count(group.rows), x.cols());
  group.y.resize(count(group.rows), y.cols());
  for (int i = 0; i < count(group.rows); ++i) {
    const int row = group.rows[i];
    for (int k = 0; k < x.cols(); ++k) group.x(i, k) = pattern[owner[k]] ? x(row, k) : 0;
    for (int j = 0; j < y.cols(); ++j) group.y(i, j) = pattern[j] ? y(row, j) : 0;
  }
  group.gram = group.x.transpose().lazyProduct(group.x);
  group.xy = group.x.transpose().lazyProduct(group.y);
}

}  // namespace

Model::Model(Shape dimensions, Priors prior, const Matrix& x, const Matrix& y,
             const Indices& period, const Indices& site, Places sites)
    : shape(std::move(dimensions)),
      priors(std::move(prior)),
      places(std::move(sites)),
      rows(count(period)) {
  std::map<Pattern, std::map<int, Indices>> members;
  for (int row = 0; row < rows; ++row)
    members[pattern_of(y, row)][period[row]].push_back(row);
  members.erase(Pattern(shape.pollutants, false));
  for (const auto& [pattern, periods] : members) {
    for (const auto& [t, own] : periods) {
      const Indices own_sites = site.empty() ? site : gather(site, own);
      groups.push_back({t, count(patterns), own, own_sites, {}, {}, {}, {}});
      fill(groups.back(), pattern, shape.owner, x, y);
    }
    patterns.push_back(pattern);
  }
  if (!shape.dynamic()) {
    fixed_tau2 = priors.variance.minCoeff() / 2;
    priors.variance.array() -= fixed_tau2;
  }
}

Matrix Model::residuals(const Group& group, const Matrix& coefficients,
                        const Matrix& lasting) const {
  Matrix result = group.y;
  if (shape.lasting()) result -= gather_rows(lasting, group.sites);
  for (int k = 0; k < shape.coefficients(); ++k) {
    result.col(shape.owner[k]) -= coefficients(k, group.period) * group.x.col(k);
  }
  return result;
}

// A missing pollutant is swapped for an independent one of unit variance, which changes
// neither the determinant nor the rest of the inverse.
Precision::Precision(const Matrix& covariance, const Pattern& pattern) {
  Matrix padded = covariance;
  for (int j = 0; j < count(pattern); ++j) {
    if (pattern[j]) continue;
    padded.row(j).setZero();
    padded.col(j).setZero();
    padded(j, j) = 1;
  }
  InverseRoot root;
  log_det = root.compute(padded);
  matrix = root.inverse();
  for (int j = 0; j < count(pattern); ++j) {
    if (!pattern[j]) matrix(j, j) = 0;
  }
}

std::vector<Precision> pattern_precisions(const Model& model, const Matrix& covariance) {
  std::vector<Precision> result;
  result.reserve(model.patterns.size());
  for (const Pattern& pattern : model.patterns) result.emplace_back(covariance, pattern);
  return result;
}

}  // namespace lcar::fusion
