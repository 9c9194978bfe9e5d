// From the core to R.
#include "convert.h"
#include "math/ordering.h"

namespace lcar {
namespace {

// For each term, and then each other kept vector, a matrix with a row per kept draw,
// chain after chain.
Rcpp::List wrap_effects(const std::vector<const Draws*>& chains) {
  const int kept = count(chains) * count(chains.front()->effects());
  const std::vector<Vector>& first = chains.front()->effects().front();
  Rcpp::List result(first.size());
  for (int t = 0; t < count(first); ++t) {
    Rcpp::NumericMatrix values = Rcpp::no_init(kept, count(first[t]));
    Eigen::Map<Matrix> view(values.begin(), values.nrow(), values.ncol());
    Index row = 0;
    for (const Draws* chain : chains) {
      for (const std::vector<Vector>& draw : chain->effects()) view.row(row++) = draw[t];
    }
    result[t] = values;
  }
  return result;
}

Rcpp::List wrap_pointwise(const Model& model, const Pointwise& pointwise) {
  const Indices position = invert(model.order);
  const auto column = [&](const Vector& values) {
    return wrap_vector(gather(values, position));
  };
  return Rcpp::List::create(
      Rcpp::Named("fitted") = column(pointwise.fitted),
      Rcpp::Named("log_risk") = column(pointwise.eta),
      Rcpp::Named("log_risk_var") = column(pointwise.eta_var),
      Rcpp::Named("log_lik") = column(pointwise.log_lik),
      Rcpp::Named("log_lik_var") = column(pointwise.log_lik_var),
      Rcpp::Named("log_lik_at_mean") =
          column(model.likelihood->log_density(pointwise.eta, pointwise.dispersion)),
      Rcpp::Named("lppd") = column(pointwise.lppd),
      Rcpp::Named("log_cpo") = column(pointwise.log_cpo));
}

}  // namespace

Rcpp::NumericVector wrap_vector(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

Rcpp::NumericMatrix wrap_matrix(const Matrix& values) {
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols()),
          values.data()};
}

Rcpp::NumericVector wrap_parameters(const std::vector<const Draws*>& chains) {
  const int size = chains.front()->size();
  const int variables = chains.front()->variables();
  Rcpp::NumericVector result(Rcpp::Dimension(size, chains.size(), variables));
  double* out = result.begin();
  for (int variable = 0; variable < variables; ++variable) {
    for (const Draws* chain : chains) {
      for (int draw = 0; draw < size; ++draw) *out++ = chain->value(draw, variable);
    }
  }
  return result;
}

Rcpp::List wrap_posterior(const Model& model, const std::vector<const Draws*>& chains,
                          const Pointwise& pointwise) {
  return Rcpp::List::create(Rcpp::Named("parameters") = wrap_parameters(chains),
                            Rcpp::Named("effects") = wrap_effects(chains),
                            Rcpp::Named("stride") = chains.front()->stride(),
                            Rcpp::Named("pointwise") = wrap_pointwise(model, pointwise));
}

}  // namespace lcar
