// Conversions between R's objects and the core's, for the bindings.
#ifndef LCAR_BINDINGS_CONVERT_H_
#define LCAR_BINDINGS_CONVERT_H_

#include <Rcpp/Light>

#include "math/chain_runner.h"
#include "model/draws.h"
#include "model/pointwise.h"

namespace lcar {

Vector as_vector(const Rcpp::NumericVector& values);
// Without a copy.
inline Eigen::Map<const Matrix> view(const Rcpp::NumericMatrix& values) {
  return {values.begin(), values.nrow(), values.ncol()};
}
Matrix as_matrix(const Rcpp::NumericMatrix& values);

// From R's one-based positions, which must not exceed `size`.
Indices as_indices(const Rcpp::IntegerVector& positions, int size);

// From a named list of numeric vectors.
std::map<std::string, Vector> as_settings(const Rcpp::List& settings);

// From an `lcar_prior`.
VariancePrior as_variance_prior(const Rcpp::List& prior);

// From a list of `size`, `from` and `to`.
Graph as_graph(const Rcpp::List& graph);

// From the result of R's core_response().
Response as_response(const Rcpp::List& response);

// From a list of `start`, `deviation` and `log_weight`.
Cells as_cells(const Rcpp::List& cells);

// From the list that R/fit-spec.R builds.
ModelSpec as_model_spec(const Rcpp::List& spec);

DrawSettings as_draw_settings(const Rcpp::List& settings);
RunSettings as_run_settings(const Rcpp::List& settings);

// Its values are not set.
Rcpp::NumericMatrix new_matrix(Index rows, Index columns);
// To write to it.
inline Eigen::Map<Matrix> fill(Rcpp::NumericMatrix& values) {
  return {values.begin(), values.nrow(), values.ncol()};
}

Rcpp::NumericVector wrap_vector(const Vector& values);
Rcpp::NumericMatrix wrap_matrix(const Matrix& values);

// A named list of the blocks, each a matrix with a row per draw, chain after chain.
Rcpp::List wrap_parameters(const std::vector<const Draws*>& chains);

// A list of `parameters`, `effects`, their `stride`, and `pointwise`, whose rows are
// in the order of the spec.
Rcpp::List wrap_posterior(const Model& model, const std::vector<const Draws*>& chains,
                          const Pointwise& pointwise);

inline void poll_interrupt(std::int64_t /*done*/) { Rcpp::checkUserInterrupt(); }

// Checks for an interrupt, and passes the steps done to R's `progress`.
Poll poll_r(const Rcpp::Function& progress);

// Runs `work` on a thread, under poll_r(). It must not touch R.
void run_polled(const Rcpp::Function& progress,
                const std::function<void(Monitor&)>& work);

// Samples `settings$draws` a chain, and then goes on for as long as review() returns a
// larger number of draws.
void sample_under_review(ChainRunner& sampler, const Rcpp::List& settings,
                         const Rcpp::Function& progress,
                         const std::function<SEXP()>& review);

// Builds the model on a thread, so that a long set-up can be interrupted.
std::unique_ptr<const Model> build_model(const ModelSpec& spec);

}  // namespace lcar

#endif  // LCAR_BINDINGS_CONVERT_H_
