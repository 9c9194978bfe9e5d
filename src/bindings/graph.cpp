#include "bindings/convert.h"
#include "elicit/elicit.h"
#include "graph/contact.h"
#include "graph/coverage.h"
#include "graph/laplacian.h"
#include "math/ordering.h"
#include "model/intrinsic.h"

namespace {

void add_ring(const Rcpp::NumericMatrix& ring, const int shape,
              std::vector<lcar::Segment>& segments) {
  for (int k = 0; k < ring.nrow(); ++k) {
    const int next = (k + 1) % ring.nrow();
    segments.push_back({ring(k, 0), ring(k, 1), ring(next, 0) - ring(k, 0),
                        ring(next, 1) - ring(k, 1), shape});
  }
}

}  // namespace

// Pairs of shapes, numbered from 1. `rings` are matrices of finite corners, and `shape`
// says whose each is, in order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_near_shapes(const Rcpp::List& rings, const Rcpp::IntegerVector& shape,
                           const double distance, const Rcpp::Function& progress) {
  std::vector<lcar::Segment> segments;
  for (int k = 0; k < rings.size(); ++k) add_ring(rings[k], shape[k], segments);
  lcar::Indices from;
  lcar::Indices to;
  lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
    for (const lcar::Edge& pair : lcar::near_shapes(segments, distance, monitor)) {
      from.push_back(pair.from);
      to.push_back(pair.to);
    }
  });
  return Rcpp::List::create(Rcpp::Named("from") = from, Rcpp::Named("to") = to);
}

// For each of the `polygons`, numbered from 1, each `cell` that it meets and the `share`
// of it. A polygon is a list of matrices of finite corners. The grid is R's as_lattice().
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_covered_cells(const Rcpp::List& polygons,
                             const std::vector<double>& corner,
                             const std::vector<double>& step,
                             const std::vector<int>& size) {
  lcar::Indices owners;
  std::vector<double> cells;
  std::vector<double> shares;
  for (int k = 0; k < polygons.size(); ++k) {
    Rcpp::checkUserInterrupt();
    lcar::Polygon polygon;
    for (const auto& given : Rcpp::List(polygons[k])) {
      lcar::Matrix& ring = polygon.emplace_back(lcar::as_matrix(given));
      if (ring.cols() != 2 || !ring.allFinite()) Rcpp::stop("A corner is not finite.");
      for (int axis = 0; axis < 2; ++axis) {
        ring.col(axis) = (ring.col(axis).array() - corner.at(axis)) / step.at(axis);
      }
    }
    lcar::visit_covered(polygon, size.at(0), size.at(1),
                        [&](const int column, const int row, const double share) {
                          owners.push_back(k + 1);
                          cells.push_back(column + static_cast<double>(size[0]) * row);
                          shares.push_back(share);
                        });
  }
  return Rcpp::List::create(Rcpp::Named("polygon") = owners, Rcpp::Named("cell") = cells,
                            Rcpp::Named("share") = shares);
}

// The entries of the graph's Cholesky factor, and the operations that it takes.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_factor_cost(const Rcpp::List& graph, const double most_entries) {
  const lcar::Graph map = lcar::as_graph(graph);
  const lcar::FactorCost cost = lcar::factor_cost(map.size, map.edges, most_entries);
  return {cost.entries, cost.operations};
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_elicit(const Rcpp::List& graph, const Rcpp::NumericMatrix& history,
                      const Rcpp::NumericMatrix& x, const double epsilon, const int cores,
                      const Rcpp::Function& progress) {
  const lcar::Graph map = lcar::as_graph(graph);
  const lcar::Matrix log_ratios = lcar::as_matrix(history);
  const lcar::Matrix covariates = lcar::as_matrix(x);
  lcar::Elicitation result;
  lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
    result = lcar::elicit(map, log_ratios, covariates, epsilon, cores, monitor);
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
