// Forecasts of a term's effects.
#include "model/forecast.h"

#include "bindings/convert.h"

namespace lcar {
namespace {

// From the result of R's autoregression().
Autoregression as_autoregression(const Rcpp::List& prior) {
  Autoregression result;
  result.lags = as_matrix(prior["lags"]);
  result.innovation.name = Rcpp::as<std::string>(prior["structure"]);
  result.innovation.graph = as_graph(prior["graph"]);
  result.innovation.settings = as_settings(prior["settings"]);
  if (prior.containsElementNamed("constants")) {
    result.constants = as_settings(prior["constants"]);
  }
  result.variances = as_matrix(prior["variances"]);
  result.correlations = as_matrix(prior["correlations"]);
  result.levels = as_matrix(prior["levels"]);
  if (prior.containsElementNamed("shocks")) result.shocks = as_vector(prior["shocks"]);
  if (prior.containsElementNamed("level_prior")) {
    const Rcpp::List level = prior["level_prior"];
    result.level_prior = {as_vector(level["mean"]), Rcpp::as<double>(level["precision"])};
  }
  return result;
}

}  // namespace
}  // namespace lcar

// The effects at later steps, `gaps` apart, for each draw of those at the fitted steps.
// An empty `prior` continues them as a random walk.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_forecast(const Rcpp::List& prior, const Rcpp::NumericMatrix& past,
                                 const int width, const std::vector<int>& gaps,
                                 const int seed) {
  lcar::ForecastSpec spec{width, gaps, {}, static_cast<std::uint32_t>(seed)};
  if (prior.size() > 0) spec.prior = lcar::as_autoregression(prior);
  const auto draws = lcar::view(past);
  lcar::Matrix result;
  lcar::run_tasks(
      1, 1,
      [&](int /*index*/, lcar::Monitor& monitor) {
        result = lcar::forecast(draws, spec, monitor);
      },
      lcar::poll_interrupt);
  return lcar::wrap_matrix(result);
}
