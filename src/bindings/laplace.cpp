#include "bindings/convert.h"
#include "laplace/adaptive.h"
#include "laplace/approximation.h"
#include "math/selected_inverse.h"

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_laplace(const Rcpp::List& spec, const Rcpp::List& settings,
                       const Rcpp::NumericMatrix& combinations,
                       const Rcpp::Function& progress) {
  const auto model = lcar::build_model(lcar::as_model_spec(spec));
  const lcar::DrawSettings draw_settings = lcar::as_draw_settings(settings);
  const int draws = Rcpp::as<int>(settings["draws"]);
  const int cores = Rcpp::as<int>(settings["cores"]);
  const lcar::Matrix watched = lcar::as_matrix(combinations);
  lcar::Approximation fit;
  lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
    fit = lcar::approximate(*model, draw_settings, draws, watched, cores, monitor);
  });
  std::vector<const lcar::Draws*> chains;
  chains.reserve(fit.chains.size());
  for (const lcar::Draws& chain : fit.chains) chains.push_back(&chain);
  Rcpp::List result = lcar::wrap_posterior(*model, chains, fit.pointwise);
  result["predictive"] = lcar::wrap_matrix(fit.predictive.transpose());
  result["mean"] = lcar::wrap_vector(fit.mean);
  result["covariance"] = lcar::wrap_matrix(fit.covariance);
  result["approximation"] = Rcpp::List::create(
      Rcpp::Named("points") = fit.points, Rcpp::Named("skewness") = fit.skewness,
      Rcpp::Named("hyper_error") = fit.hyper_error);
  return result;
}

// `graphs` holds, for each iteration and term that adapts, whether each edge is removed.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_adapt(const Rcpp::List& spec, const Rcpp::List& settings,
                     const Rcpp::Function& progress) {
  const lcar::ModelSpec model = lcar::as_model_spec(spec);
  const lcar::Graph graph = lcar::as_graph(settings["graph"]);
  const lcar::AdaptiveSettings adaptive{
      Rcpp::as<double>(settings["quantile"]), Rcpp::as<int>(settings["max_iterations"]),
      lcar::as_indices(settings["terms"], lcar::count(model.terms)), graph,
      lcar::as_indices(settings["cell"], graph.size)};
  lcar::Adaptation result;
  lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
    result = lcar::adapt(model, adaptive, monitor);
  });
  return Rcpp::List::create(Rcpp::Named("graphs") = result.graphs,
                            Rcpp::Named("moran") = result.moran,
                            Rcpp::Named("end") = static_cast<int>(result.end) + 1,
                            Rcpp::Named("first_recurring") = result.first_recurring + 1,
                            Rcpp::Named("chosen") = result.chosen + 1);
}

// The inverse of a sparse matrix on its diagonal and then at its entries, for tests.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_selected_inverse(const Rcpp::List& graph,
                                         const Rcpp::NumericVector& diagonal,
                                         const Rcpp::NumericVector& values) {
  const lcar::Graph pattern = lcar::as_graph(graph);
  lcar::SparseCholesky cholesky(pattern.size, pattern.edges);
  cholesky.factorise(lcar::as_vector(diagonal), lcar::as_vector(values));
  const lcar::SelectedInverse inverse(cholesky.factor());
  std::vector<double> result;
  result.reserve(pattern.size + pattern.edges.size());
  for (int j = 0; j < pattern.size; ++j) result.push_back(inverse(j, j));
  for (const auto& [i, j] : pattern.edges) result.push_back(inverse(i, j));
  return result;
}
