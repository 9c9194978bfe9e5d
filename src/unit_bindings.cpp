// Written by tools/sources.sh.
#include "bindings/algebra.cpp"
#include "bindings/check.cpp"
#include "bindings/convert_input.cpp"
#include "bindings/convert_output.cpp"
#include "bindings/forecast.cpp"
#include "bindings/fusion.cpp"
#include "bindings/graph.cpp"
#include "bindings/keys.cpp"
#include "bindings/laplace.cpp"
#include "bindings/mcmc.cpp"
#include "bindings/model.cpp"
#include "bindings/run.cpp"
#include "bindings/threads.cpp"
#include "bindings/timing.cpp"
// NOLINTBEGIN(readability-redundant-declaration)

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_matern_sum(const Rcpp::NumericMatrix& points,
                                   const Rcpp::NumericMatrix& knots,
                                   const Rcpp::NumericVector& ranges,
                                   const Rcpp::NumericVector& weights);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_crossprod(const Rcpp::NumericMatrix& left,
                                  const Rcpp::NumericMatrix& right,
                                  const Rcpp::NumericVector& weight);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_product(const Rcpp::NumericMatrix& x,
                                const Rcpp::NumericMatrix& right,
                                const Rcpp::NumericVector& centre);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_sparse_tcrossprod(const Rcpp::NumericMatrix& x, const int rows,
                                          const Rcpp::IntegerVector& i,
                                          const Rcpp::IntegerVector& j,
                                          const Rcpp::NumericVector& values);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_take_columns(const Rcpp::NumericMatrix& x,
                                     const Rcpp::IntegerVector& columns,
                                     const Rcpp::NumericVector& weight,
                                     const Rcpp::NumericVector& shift);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_quick_exp(const Rcpp::NumericVector& x);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_fewer_rows(const Rcpp::NumericMatrix& x,
                                   const Rcpp::NumericVector& centre);

// [[Rcpp::export(rng = false)]]
void cpp_round_in_place(Rcpp::NumericMatrix& draws, const double most_sd,
                        const double share);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_working_products(const Rcpp::List& spec, const Rcpp::List& point,
                                const Rcpp::NumericMatrix& columns, const int cores,
                                const int seed);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_scale_variances(const Rcpp::List& graph,
                                        const Rcpp::NumericMatrix& points,
                                        const Rcpp::NumericMatrix& patterns);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_surfaces(const Rcpp::List& graph,
                                 const Rcpp::NumericMatrix& points,
                                 const Rcpp::NumericMatrix& variances,
                                 const int replicates, const int cores, const int seed);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_dependence(const Rcpp::List& graph,
                                   const Rcpp::IntegerVector& node,
                                   const Rcpp::IntegerVector& occasion,
                                   const Rcpp::NumericVector& values,
                                   const Rcpp::NumericVector& weight);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_graph_positions(const Rcpp::List& graph,
                                        const Rcpp::NumericMatrix& patterns);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_forecast(const Rcpp::List& prior, const Rcpp::NumericMatrix& past,
                                 const int width, const std::vector<int>& gaps,
                                 const int seed);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_sample(const Rcpp::List& spec, const Rcpp::List& settings,
                             const Rcpp::Function& review,
                             const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_hold_out(const Rcpp::List& spec, const Rcpp::NumericMatrix& draws,
                               const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_fusion_predict(const Rcpp::List& spec, const Rcpp::List& cells,
                                       const Rcpp::NumericMatrix& draws,
                                       const Rcpp::List& settings,
                                       const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_krige(const Rcpp::List& spec, const Rcpp::NumericMatrix& points,
                            const Rcpp::NumericMatrix& draws, const int pollutant);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_near_shapes(const Rcpp::List& rings, const Rcpp::IntegerVector& shape,
                           const double distance, const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_covered_cells(const Rcpp::List& polygons,
                             const std::vector<double>& corner,
                             const std::vector<double>& step,
                             const std::vector<int>& size);

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_factor_cost(const Rcpp::List& graph, const double most_entries);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_elicit(const Rcpp::List& graph, const Rcpp::NumericMatrix& history,
                      const Rcpp::NumericMatrix& x, const double epsilon, const int cores,
                      const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_components(const Rcpp::List& graph);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_intrinsic_product(const Rcpp::List& graph,
                                          const Rcpp::NumericMatrix& columns);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_leroux_log_det(const Rcpp::List& graph,
                                       const Rcpp::NumericVector& rho);

// [[Rcpp::export(rng = false)]]
Rcpp::IntegerMatrix cpp_match_keys(const Rcpp::NumericVector& keys,
                                   const Rcpp::NumericVector& known,
                                   const Rcpp::NumericVector& shifts);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_laplace(const Rcpp::List& spec, const Rcpp::List& settings,
                       const Rcpp::NumericMatrix& combinations,
                       const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_adapt(const Rcpp::List& spec, const Rcpp::List& settings,
                     const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_selected_inverse(const Rcpp::List& graph,
                                         const Rcpp::NumericVector& diagonal,
                                         const Rcpp::NumericVector& values);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample(const Rcpp::List& spec, const Rcpp::List& settings,
                      const Rcpp::Function& review, const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_log_likelihood(const Rcpp::List& response,
                                       const Rcpp::NumericMatrix& eta,
                                       const Rcpp::NumericVector& extras);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_leave_out(const Rcpp::NumericMatrix& log_lik, const int chains,
                                  const bool smooths);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_working_response(const Rcpp::List& response);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_cumulant(const Rcpp::List& cells,
                                 const Rcpp::NumericMatrix& alpha);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_normal_quadrature(const int size);

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_exp(const Rcpp::NumericVector& x);

// [[Rcpp::export(rng = false)]]
void cpp_throw_on_thread(const std::string& place, const bool out_of_memory,
                         const Rcpp::Function& progress);

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_time_parts(const Rcpp::List& spec, const int repeats);

// [[Rcpp::export(rng = false)]]
double cpp_time_factor(const Rcpp::List& graph, const Rcpp::NumericVector& diagonal,
                       const Rcpp::NumericVector& values, const int repeats);
// NOLINTEND(readability-redundant-declaration)
