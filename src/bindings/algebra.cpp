// Dense algebra that would be slow in R, whose own BLAS uses no vector instructions.
#include "bindings/convert.h"
#include "math/matern.h"
#include "math/panel.h"

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matern_sum(const Rcpp::NumericMatrix& points,
                                   const Rcpp::NumericMatrix& knots,
                                   const Rcpp::NumericVector& ranges,
                                   const Rcpp::NumericVector& weights) {
  return lcar::wrap_matrix(
      lcar::matern_sum(lcar::as_matrix(points), lcar::as_matrix(knots),
                       lcar::as_vector(ranges), lcar::as_vector(weights)));
}

// As crossprod().
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_crossprod(const Rcpp::NumericMatrix& left,
                                  const Rcpp::NumericMatrix& right) {
  if (left.nrow() != right.nrow()) Rcpp::stop("The two matrices' rows differ.");
  return lcar::wrap_matrix(lcar::weighted_product(lcar::Panel(lcar::as_matrix(left)),
                                                  lcar::Vector::Ones(left.nrow()),
                                                  lcar::Panel(lcar::as_matrix(right))));
}

// Rounds each column to a power of 2 that is at most `share` of its SD, and of `most_sd`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_round_columns(const Rcpp::NumericMatrix& draws,
                                      const double most_sd, const double share) {
  Rcpp::NumericMatrix result = Rcpp::clone(draws);
  Eigen::Map<Eigen::ArrayXXd> values(result.begin(), result.nrow(), result.ncol());
  for (lcar::Index k = 0; k < values.cols(); ++k) {
    auto own = values.col(k);
    const double sd = std::min(std::sqrt((own - own.mean()).square().mean()), most_sd);
    const double step = std::exp2(std::floor(std::log2(share * sd)));
    if (!(own.abs().maxCoeff() < 0x1p50 * step)) continue;
    // Beside this, a double has no digits left for anything finer than the step.
    const double large = 0x1.8p52 * step;
    own += large;
    own -= large;
  }
  return result;
}
