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
  using View = Eigen::Map<const lcar::Matrix>;
  const View first(left.begin(), left.nrow(), left.ncol());
  const View second(right.begin(), right.nrow(), right.ncol());
  // For a few columns, storing the matrices by row would take longer than it saves.
  if (second.cols() < 8) return lcar::wrap_matrix(first.transpose().lazyProduct(second));
  return lcar::wrap_matrix(lcar::weighted_product(
      lcar::Panel(first), lcar::Vector::Ones(first.rows()), lcar::Panel(second)));
}

// Rounds each column to a power of 2 that is at most `share` of its SD, and of `most_sd`.
// It changes `draws` itself, since a copy would double a large fit's memory.
// [[Rcpp::export(rng = false)]]
void cpp_round_in_place(Rcpp::NumericMatrix& draws, const double most_sd,
                        const double share) {
  Eigen::Map<Eigen::ArrayXXd> values(draws.begin(), draws.nrow(), draws.ncol());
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
}
