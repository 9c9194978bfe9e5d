#include "convert.h"
#include "elicit/elicit.h"
#include "graph/laplacian.h"
#include "math/ordering.h"
#include "model/intrinsic.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_elicit(const Rcpp::List& graph, const Rcpp::NumericMatrix& history,
                      const Rcpp::NumericMatrix& x, const double epsilon,
                      const Rcpp::Function& progress) {
  const lcar::Graph map = lcar::as_graph(graph);
  const lcar::Matrix log_ratios = lcar::as_matrix(history);
  const lcar::Matrix covariates = lcar::as_matrix(x);
  lcar::Elicitation result;
  lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
    result = lcar::elicit(map, log_ratios, covariates, epsilon, monitor);
  });
  for (int& edge : result.order) ++edge;
  return Rcpp::List::create(Rcpp::Named("order") = result.order,
                            Rcpp::Named("log_det") = result.log_det);
}

// The connected component of each node, numbered from 0.
// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_components(const Rcpp::List& graph) {
  return lcar::Components(lcar::Adjacency(lcar::as_graph(graph))).label;
}

// The precision of the graph's intrinsic field, times `columns`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_intrinsic_product(const Rcpp::List& graph,
                                          const Rcpp::NumericMatrix& columns) {
  const lcar::Intrinsic field(lcar::as_graph(graph), false);
  const lcar::Indices& position = field.layout().position;
  lcar::Precision precision;
  field.assemble({}, precision);
  lcar::Matrix product =
      lcar::gather_rows(lcar::as_matrix(columns), lcar::invert(position));
  for (lcar::Index k = 0; k < product.cols(); ++k) {
    product.col(k) = field.multiply(precision, product.col(k));
  }
  return lcar::wrap_matrix(lcar::gather_rows(product, position));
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
