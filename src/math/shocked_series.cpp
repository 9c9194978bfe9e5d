#include "math/shocked_series.h"

#include <utility>

namespace lcar {

ShockedSeries::ShockedSeries(const Matrix& seen, const Matrix& diagonal, Matrix link,
                             const double variance)
    : periods_(seen.cols()),
      yield_(variance * seen.array() / (1 + variance * seen.array())),
      series_(diagonal.array() + seen.array() * (1 - yield_.array()), std::move(link)) {
  if (variance == 0) return;
  spread_ = (variance / (1 + variance * seen.array())).sqrt();
  level_.resize(seen.rows(), 2 * periods_);
  level_ << -series_.constrain(series_.whiten(yield_, 0), 0), spread_;
  normalise_rows(level_);
}

Matrix ShockedSeries::whiten(Matrix gradient, const Index first) const {
  if (spread_.size() == 0) return series_.whiten(std::move(gradient), first);
  auto own = gradient.leftCols(periods_);
  auto shocks = gradient.rightCols(periods_);
  own = series_.whiten(own - shocks.cwiseProduct(yield_.middleRows(first, own.rows())),
                       first);
  shocks.array() *= spread_.middleRows(first, own.rows()).array();
  return gradient;
}

Matrix ShockedSeries::constrain(Matrix white, const Index first) const {
  white.leftCols(periods_) = series_.constrain(white.leftCols(periods_), first);
  if (spread_.size() > 0) remove_direction(level_.middleRows(first, white.rows()), white);
  return white;
}

Matrix ShockedSeries::colour(Matrix white, const Index first) const {
  if (spread_.size() == 0) return series_.colour(std::move(white), first);
  auto own = white.leftCols(periods_);
  auto shocks = white.rightCols(periods_);
  own = series_.colour(own, first);
  shocks = shocks.cwiseProduct(spread_.middleRows(first, own.rows())) -
           own.cwiseProduct(yield_.middleRows(first, own.rows()));
  return white;
}

}  // namespace lcar
