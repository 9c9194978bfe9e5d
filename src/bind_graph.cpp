#include "convert.h"
#include "elicit/elicit.h"
#include "graph/laplacian.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_elicit(const Rcpp::List& graph, const Rcpp::NumericMatrix& history,
                      const Rcpp::NumericMatrix& x, const double epsilon,
                      const Rcpp::Function& progress) {
  const lcar::Graph map = lcar::as_graph(graph);
  const lcar::Matrix log_ratios = lcar::as_matrix(history);
  const lcar::Matrix covariates = lcar::as_matrix(x);
  lcar::Elicitation result;
  const lcar::Task task = [&](int /*index*/, lcar::Monitor& monitor) {
    result = lcar::elicit(map, log_ratios, covariates, epsilon, monitor);
  };
  lcar::run_tasks(1, 1, task, lcar::poll_r(progress));
  for (int& edge : result.order) ++edge;
  return Rcpp::List::create(Rcpp::Named("order") = result.order,
                            Rcpp::Named("log_det") = result.log_det);
}

// The interpolated Leroux log-determinant, for tests and validation.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_leroux_log_det(const Rcpp::List& graph,
                                       const Rcpp::NumericVector& rho) {
  lcar::Monitor monitor;
  const lcar::LerouxLogDet log_det(lcar::as_graph(graph), monitor);
  lcar::Vector result = lcar::as_vector(rho);
  for (lcar::Index i = 0; i < result.size(); ++i) result[i] = log_det(result[i]);
  return lcar::wrap_vector(result);
}
