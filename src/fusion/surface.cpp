#include "fusion/surface.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <utility>

#include "math/dense_cholesky.h"
#include "math/ordering.h"

namespace lcar::fusion {
namespace {

constexpr int kParents = 20;

// Among the rows of `all` that are `placed` by their first coordinate, those nearest to
// one more. The search spreads each way until that coordinate alone is too far.
Indices nearest_rows(const Matrix& all, const std::multimap<double, int>& placed,
                     const int row) {
  std::priority_queue<std::pair<double, int>> best;
  const auto consider = [&](const std::pair<const double, int>& other) {
    const double across = other.first - all(row, 0);
    if (count(best) == kParents && across * across >= best.top().first) return false;
    const double squared = (all.row(other.second) - all.row(row)).squaredNorm();
    if (count(best) == kParents && squared >= best.top().first) return true;
    if (count(best) == kParents) best.pop();
    best.emplace(squared, other.second);
    return true;
  };
  auto right = placed.lower_bound(all(row, 0));
  auto left = std::make_reverse_iterator(right);
  while (right != placed.end() || left != placed.rend()) {
    if (right != placed.end()) right = consider(*right) ? std::next(right) : placed.end();
    if (left != placed.rend()) left = consider(*left) ? std::next(left) : placed.rend();
  }
  Indices rows;
  for (; !best.empty(); best.pop()) rows.push_back(best.top().second);
  return rows;
}

}  // namespace

Surface::Surface(const Places& sites, const Matrix& points,
                 const std::vector<Parameters>& draws, Monitor& monitor)
    : sites_(sites), all_(sites.points.rows() + points.rows(), 2) {
  const Vector keys = Rng(1, 0).normals(points.rows());
  order_ = order_by(count(keys), [&](const int k) { return keys[k]; });
  all_ << sites.points, gather_rows(points, order_);
  find_parents(monitor);
  for (const Parameters& draw : draws) {
    const double range = draw.lasting.range;
    if (by_range_.count(range) == 0) by_range_[range] = regress(range, monitor);
  }
}

void Surface::find_parents(Monitor& monitor) {
  std::multimap<double, int> placed;
  for (int row = 0; row < all_.rows(); ++row) {
    monitor.check();
    if (row >= sites_.points.rows()) parents_.push_back(nearest_rows(all_, placed, row));
    placed.emplace(all_(row, 0), row);
  }
}

// Two sites may share a position, so their correlations get a little more diagonal.
Surface::Regressions Surface::regress(const double range, Monitor& monitor) const {
  Regressions result{Matrix::Zero(kParents, count(order_)), Vector(count(order_))};
  for (int k = 0; k < count(order_); ++k) {
    monitor.check();
    const Matrix parents = gather_rows(all_, parents_[k]);
    Matrix among = correlations(parents, parents, range);
    among.diagonal().array() += 1e-9;
    const Vector with = correlations(parents, all_.row(sites_.points.rows() + k), range);
    const Vector weights = DenseCholesky(among).solve(with);
    result.weights.col(k).head(weights.size()) = weights;
    result.sd[k] = std::sqrt(std::max(1 - weights.dot(with), 0.0));
  }
  return result;
}

Matrix Surface::draw(const Lasting& lasting, Rng& rng) const {
  const LastingPrior prior(sites_, lasting);
  const Regressions& regressions = by_range_.at(lasting.range);
  const Index sites = sites_.points.rows();
  const Index points = count(order_);
  Matrix surfaces(all_.rows(), lasting.effects.cols());
  surfaces.topRows(sites) = prior.draw_surfaces(lasting.effects, rng);
  Matrix z = rng.normals(points, surfaces.cols());
  for (Index j = 0; j < surfaces.cols(); ++j) {
    auto values = surfaces.col(j);
    values.tail(points) =
        std::sqrt(prior.ratio()[j]) * regressions.sd.cwiseProduct(rng.normals(points));
    for (Index k = 0; k < points; ++k) {
      for (int p = 0; p < count(parents_[k]); ++p) {
        values[sites + k] += regressions.weights(p, k) * values[parents_[k][p]];
      }
      z(order_[k], j) += values[sites + k];
    }
  }
  return z * prior.mix().transpose();
}

}  // namespace lcar::fusion
