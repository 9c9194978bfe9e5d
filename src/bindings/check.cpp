// The parts of placebos, and of a fit's own checks.
#include "bindings/convert.h"
#include "diagnostics/dependence.h"
#include "diagnostics/lookalike.h"
#include "diagnostics/working_model.h"
#include "graph/positions.h"

namespace lcar {
namespace {

// From the result of R's working_point().
WorkingPoint as_working_point(const Rcpp::List& point, const Model& model) {
  const auto by_term = [&](const char* name) {
    std::vector<Vector> result;
    for (const auto& values : Rcpp::List(point[name]))
      result.push_back(as_vector(values));
    return result;
  };
  WorkingPoint result{as_vector(point["eta"]),  as_vector(point["sd"]),
                      as_vector(point["held"]), model.likelihood->extras(1),
                      by_term("hyper"),         by_term("effects"),
                      by_term("weights")};
  const Vector extras = as_vector(point["extras"]);
  const Index dispersions = result.extras.dispersion.size();
  if (extras.size() != dispersions + result.extras.zero.size() ||
      result.eta.size() != model.rows() || result.sd.size() != model.rows() ||
      result.held.size() != model.rows()) {
    Rcpp::stop("The working point does not match the model.");
  }
  result.extras = {extras.head(dispersions), extras.tail(extras.size() - dispersions)};
  return result;
}

}  // namespace
}  // namespace lcar

// For the WorkingModel at a `point`: the rows' `weight`, the `score` P r, and the
// `products` of P with the `columns`. The score needs the more accuracy, since r'Pr is
// about the number of rows and x'Pr must be right to a fraction of its SD.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_working_products(const Rcpp::List& spec, const Rcpp::List& point,
                                const Rcpp::NumericMatrix& columns, const int cores,
                                const int seed) {
  lcar::ModelSpec described = lcar::as_model_spec(spec);
  for (lcar::TermSpec& term : described.terms) term.structure.needs_determinant = false;
  const auto model = lcar::build_model(described);
  if (columns.nrow() != model->rows()) Rcpp::stop("The columns do not match the model.");
  lcar::Rng rng(static_cast<std::uint32_t>(seed), 0);
  const lcar::WorkingModel working(*model, lcar::as_working_point(point, *model), rng);
  lcar::Matrix products(model->rows(), 1 + columns.ncol());
  products << working.response(), lcar::as_matrix(columns);
  lcar::run_tasks(
      1 + columns.ncol(), cores,
      [&](const int k, lcar::Monitor& monitor) {
        products.col(k) = working.precision_times(
            products.col(k), k == 0 ? 1e-3 / std::max(model->rows(), 10000) : 1e-4,
            monitor);
      },
      lcar::poll_interrupt);
  return Rcpp::List::create(
      Rcpp::Named("weight") = lcar::wrap_vector(working.weight()),
      Rcpp::Named("score") = lcar::wrap_vector(products.col(0)),
      Rcpp::Named("products") = lcar::wrap_matrix(products.rightCols(columns.ncol())));
}

// For each column of `patterns`, the variances at each scale that make a surface like it.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_scale_variances(const Rcpp::List& graph,
                                        const Rcpp::NumericMatrix& points,
                                        const Rcpp::NumericMatrix& patterns) {
  const lcar::Graph map = lcar::as_graph(graph);
  if (points.nrow() != map.size || points.ncol() != 2 || patterns.nrow() != map.size) {
    Rcpp::stop("The patterns do not match the map.");
  }
  lcar::Rng rng(1, 0);
  return lcar::wrap_matrix(lcar::scale_variances(map, lcar::as_matrix(points),
                                                 lcar::as_matrix(patterns), rng));
}

// `replicates` times over, a random surface for each column of such `variances`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_surfaces(const Rcpp::List& graph,
                                 const Rcpp::NumericMatrix& points,
                                 const Rcpp::NumericMatrix& variances,
                                 const int replicates, const int cores, const int seed) {
  const lcar::Graph map = lcar::as_graph(graph);
  if (points.nrow() != map.size || points.ncol() != 2) {
    Rcpp::stop("The points do not match the map.");
  }
  const lcar::Scales scales(map, lcar::as_matrix(points));
  const lcar::Matrix mixtures = lcar::as_matrix(variances);
  if (mixtures.rows() != scales.size()) Rcpp::stop("The variances do not match the map.");
  Rcpp::NumericMatrix result(map.size, variances.ncol() * replicates);
  auto surfaces = lcar::fill(result);
  const lcar::Index batch = mixtures.cols() * mixtures.cols();
  // The work is in two halves on any number of cores, so that a seed fixes the result.
  lcar::run_tasks(
      2, cores,
      [&](const int half, lcar::Monitor& monitor) {
        lcar::Rng rng(static_cast<std::uint32_t>(seed), half);
        for (lcar::Index at = half * batch; at < surfaces.cols(); at += 2 * batch) {
          monitor.check();
          scales.mix(mixtures, rng,
                     surfaces.middleCols(at, std::min(batch, surfaces.cols() - at)));
        }
      },
      lcar::poll_interrupt);
  return result;
}

// The `correlation` and `z` of a Dependence: a column for `space` and one for `time`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_dependence(const Rcpp::List& graph,
                                   const Rcpp::IntegerVector& node,
                                   const Rcpp::IntegerVector& occasion,
                                   const Rcpp::NumericVector& values,
                                   const Rcpp::NumericVector& weight) {
  const lcar::Graph map = lcar::as_graph(graph);
  const int rows = static_cast<int>(node.size());
  if (occasion.size() != rows || values.size() != rows || weight.size() != rows) {
    Rcpp::stop("The values do not match the rows.");
  }
  const auto [space, time] = lcar::find_dependence(
      map, lcar::as_indices(node, map.size), lcar::as_indices(occasion, rows),
      lcar::as_vector(values), lcar::as_vector(weight));
  Rcpp::NumericMatrix result(2, 2);
  result.column(0) = Rcpp::NumericVector{space.correlation(), space.z()};
  result.column(1) = Rcpp::NumericVector{time.correlation(), time.z()};
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_graph_positions(const Rcpp::List& graph,
                                        const Rcpp::NumericMatrix& patterns) {
  const lcar::Graph map = lcar::as_graph(graph);
  if (patterns.nrow() != map.size) Rcpp::stop("The patterns do not match the map.");
  return lcar::wrap_matrix(lcar::graph_positions(map, lcar::as_matrix(patterns)));
}
