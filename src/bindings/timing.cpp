#include <chrono>
#include <ctime>

#include "bindings/convert.h"
#include "math/exp.h"
#include "mcmc/chain.h"
#include "mcmc/effects/site_update.h"

// Nanoseconds per row for parts of the sampler, for the benchmarks.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_time_parts(const Rcpp::List& spec, const int repeats) {
  const auto model = lcar::build_model(lcar::as_model_spec(spec));
  const auto time = [&](const auto& work) {
    const auto start = std::chrono::steady_clock::now();
    for (int k = 0; k < repeats; ++k) work();
    const std::chrono::duration<double, std::nano> taken =
        std::chrono::steady_clock::now() - start;
    return taken.count() / repeats / model->rows();
  };
  lcar::Monitor monitor;
  const lcar::Plan plan = lcar::make_plan(*model, {});
  lcar::Chain chain(*model, plan, 1, 0, 1);
  chain.warm_up(12, monitor);
  lcar::State state = chain.state();
  lcar::Rng rng(1, 1);
  lcar::HelperThread helper(1, 1);
  lcar::SiteUpdate sites({*model, plan.policy, rng, helper}, 0);
  sites.retune(chain.tuning());
  lcar::Vector values(model->rows());
  return Rcpp::NumericVector::create(
      Rcpp::Named("site") =
          time([&] { sites.run(state, lcar::Proposal::kSurrogate, rng); }),
      Rcpp::Named("iteration") = time([&] { chain.iterate(); }),
      Rcpp::Named("exp") = time([&] { lcar::exp_in_place(values = state.eta); }),
      Rcpp::Named("normal") = time([&] { rng.fill_normal(values); }));
}

// The processor's seconds for one factorisation of a matrix whose pattern is known.
// [[Rcpp::export(rng = false)]]
double cpp_time_factor(const Rcpp::List& graph, const Rcpp::NumericVector& diagonal,
                       const Rcpp::NumericVector& values, const int repeats) {
  const lcar::Graph pattern = lcar::as_graph(graph);
  if (diagonal.size() != pattern.size || values.size() != lcar::count(pattern.edges)) {
    Rcpp::stop("The values do not match the graph.");
  }
  lcar::SparseCholesky cholesky(pattern.size, pattern.edges);
  const lcar::Vector own = lcar::as_vector(diagonal);
  const lcar::Vector links = lcar::as_vector(values);
  const std::clock_t start = std::clock();
  for (int k = 0; k < repeats; ++k) cholesky.factorise(own, links);
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / repeats;
}
