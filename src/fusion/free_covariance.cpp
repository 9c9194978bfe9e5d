#include "fusion/free_covariance.h"

#include <cmath>

#include "math/dense_cholesky.h"
#include "math/slice.h"

namespace lcar::fusion {

FreeCovariance::FreeCovariance(const Vector& spreads, Rng& rng)
    : log_sd(spreads.size()), partial(Matrix::Zero(spreads.size(), spreads.size())) {
  for (int i = 0; i < count(log_sd); ++i) {
    log_sd[i] = std::log(spreads[i]) - rng.uniform();
    for (int j = 0; j < i; ++j) partial(i, j) = rng.uniform() - 0.5;
  }
}

Matrix FreeCovariance::matrix() const {
  Matrix lower = Matrix::Zero(log_sd.size(), log_sd.size());
  for (int i = 0; i < count(log_sd); ++i) {
    double rest = std::exp(log_sd[i]);
    for (int j = 0; j < i; ++j) {
      lower(i, j) = rest * partial(i, j);
      rest *= std::sqrt(1 - partial(i, j) * partial(i, j));
    }
    lower(i, i) = rest;
  }
  return lower.lazyProduct(lower.transpose());
}

void FreeCovariance::assign(const Matrix& covariance) {
  const Matrix lower = DenseCholesky(covariance).lower();
  for (int i = 0; i < count(log_sd); ++i) {
    log_sd[i] = std::log(covariance(i, i)) / 2;
    for (int j = 0; j < i; ++j) {
      partial(i, j) = lower(i, j) / lower.row(i).segment(j, i - j + 1).norm();
    }
  }
}

double FreeCovariance::log_jacobian() const {
  const int q = count(log_sd);
  double twice = 0;
  for (int i = 0; i < q; ++i) {
    for (int j = 0; j < i; ++j) {
      twice += (q - j - 2) * std::log1p(-partial(i, j) * partial(i, j));
    }
  }
  return twice / 2;
}

void FreeCovariance::update(const std::function<double()>& log_density,
                            const double width, Rng& rng) {
  for (int i = 0; i < count(log_sd); ++i) {
    const auto at_log_sd = [&](const double value) {
      log_sd[i] = value;
      return log_density();
    };
    log_sd[i] = slice_real(at_log_sd, log_sd[i], width, rng);
    for (int j = 0; j < i; ++j) {
      const auto at_share = [&](const double share) {
        partial(i, j) = 2 * share - 1;
        return log_density();
      };
      partial(i, j) = 2 * slice_unit(at_share, (partial(i, j) + 1) / 2, rng) - 1;
    }
  }
}

}  // namespace lcar::fusion
