// Parts of the model, for the results that R computes from draws.
#include "bindings/convert.h"
#include "diagnostics/importance.h"
#include "math/exp.h"
#include "math/lanes.h"
#include "math/log_gamma.h"
#include "math/random.h"
#include "math/symmetric_eigen.h"

// The log-likelihood of each column of `eta` (draws x rows), given each draw's `extras`:
// a column for each dispersion, and then for each coefficient of the excess zeros.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_log_likelihood(const Rcpp::List& response,
                                       const Rcpp::NumericMatrix& eta,
                                       const Rcpp::NumericVector& extras) {
  const lcar::Likelihood likelihood(lcar::as_response(response));
  lcar::Matrix result = lcar::as_matrix(eta);
  lcar::Extras own = likelihood.extras(1);
  const lcar::Index width = own.dispersion.size() + own.zero.size();
  if (extras.size() != result.rows() * width) Rcpp::stop("The extras do not match.");
  const Eigen::Map<const lcar::Matrix> table(extras.begin(), result.rows(), width);
  lcar::Vector constant = likelihood.log_constant(own);
  for (lcar::Index k = 0; k < result.rows(); ++k) {
    Rcpp::checkUserInterrupt();
    own.dispersion = table.row(k).head(own.dispersion.size());
    own.zero = table.row(k).tail(own.zero.size());
    if (likelihood.has_extras()) constant = likelihood.log_constant(own);
    result.row(k) = likelihood.log_kernel(result.row(k), own) + constant;
  }
  return lcar::wrap_matrix(result);
}

// A row for each column of `log_lik`, with the members of its LeftOut.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_leave_out(const Rcpp::NumericMatrix& log_lik, const int chains,
                                  const bool smooths) {
  const auto columns = lcar::view(log_lik);
  lcar::Matrix table(columns.cols(), 6);
  for (lcar::Index k = 0; k < columns.cols(); ++k) {
    const lcar::LeftOut row = lcar::leave_out(columns.col(k), chains, smooths);
    table.row(k) << row.log_density, row.error, row.in_sample, row.pareto_k,
        row.effective_draws, row.efficiency;
  }
  Rcpp::NumericMatrix result = lcar::wrap_matrix(table);
  Rcpp::colnames(result) = Rcpp::CharacterVector{
      "log_density", "error", "in_sample", "pareto_k", "effective_draws", "efficiency"};
  return result;
}

// Each row's own estimate of eta, and roughly its precision.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_working_response(const Rcpp::List& response) {
  const auto likelihood = lcar::make_distribution(lcar::as_response(response));
  const lcar::Vector eta = likelihood->start();
  const double dispersion = 0.01 * likelihood->typical_variance();
  return Rcpp::List::create(Rcpp::Named("eta") = lcar::wrap_vector(eta),
                            Rcpp::Named("weight") = lcar::wrap_vector(
                                likelihood->derivatives(eta, dispersion).weight));
}

// The aggregate model's log-sum-exp, less its linear part: a row for each row of `alpha`,
// and a column per unit.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_cumulant(const Rcpp::List& cells,
                                 const Rcpp::NumericMatrix& alpha) {
  const lcar::Cells own = lcar::as_cells(cells);
  const lcar::Cumulant cumulant(own);
  const lcar::Matrix slopes = lcar::as_matrix(alpha);
  if (slopes.cols() != own.deviation.cols()) Rcpp::stop("The slopes do not match.");
  lcar::Matrix result(slopes.rows(), own.units());
  for (lcar::Index k = 0; k < result.rows(); ++k) {
    Rcpp::checkUserInterrupt();
    result.row(k) = cumulant(slopes.row(k).transpose());
  }
  return lcar::wrap_matrix(result);
}

// The Gauss-Hermite `nodes` and `weights` for a standard normal.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_normal_quadrature(const int size) {
  const lcar::NormalQuadrature rule(size);
  return Rcpp::List::create(Rcpp::Named("nodes") = lcar::wrap_vector(rule.nodes),
                            Rcpp::Named("weights") = lcar::wrap_vector(rule.weights));
}

// The vector functions, as many vector draws, and how many lanes they used, for tests.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_exp(const Rcpp::NumericVector& x) {
  lcar::Rng rng(1, 0);
  const double* uniform = rng.take_uniforms(lcar::RandomPool::kMost);
  return Rcpp::List::create(
      Rcpp::Named("uniform") =
          Rcpp::NumericVector(uniform, uniform + lcar::RandomPool::kMost),
      Rcpp::Named("normal") = lcar::wrap_vector(rng.normals(x.size())),
      Rcpp::Named("log_gamma") = lcar::wrap_vector(lcar::log_gamma(lcar::as_vector(x))),
      Rcpp::Named("value") = lcar::wrap_vector(lcar::exp_of(lcar::as_vector(x))),
      Rcpp::Named("log") = lcar::wrap_vector(lcar::log_of(lcar::as_vector(x))),
      Rcpp::Named("lanes") = lcar::kLaneWidth);
}
