// From the core to R.
#include "bindings/convert.h"
#include "math/large_pages.h"

namespace lcar {
namespace {

using BlockList = const std::vector<DrawBlock>& (Draws::*)() const;

Rcpp::List wrap_blocks(const std::vector<const Draws*>& chains, const BlockList blocks) {
  const std::vector<DrawBlock>& first = (chains.front()->*blocks)();
  Rcpp::List result(first.size());
  Rcpp::CharacterVector names(first.size());
  for (int b = 0; b < count(first); ++b) {
    const Index each = first[b].table().cols();
    Rcpp::NumericMatrix values = new_matrix(count(chains) * each, first[b].width);
    // A few columns at a time stay in the cache.
    for_runs(first[b].width, 16, [&](const Range columns) {
      for (int c = 0; c < count(chains); ++c) {
        const auto table = (chains[c]->*blocks)()[b].table();
        fill(values).block(c * each, columns.begin, each, columns.size()) =
            rows_of(table, columns).transpose();
      }
    });
    result[b] = values;
    names[b] = first[b].name;
  }
  result.names() = names;
  return result;
}

Rcpp::List wrap_pointwise(const Model& model, const Pointwise& pointwise) {
  const auto column = [&](const Vector& values) {
    return wrap_vector(gather(values, model.position));
  };
  return Rcpp::List::create(
      Rcpp::Named("fitted") = column(pointwise.fitted),
      Rcpp::Named("log_risk") = column(pointwise.eta),
      Rcpp::Named("log_risk_var") = column(pointwise.eta_var),
      Rcpp::Named("log_lik") = column(pointwise.log_lik),
      Rcpp::Named("log_lik_var") = column(pointwise.log_lik_var),
      Rcpp::Named("log_lik_at_mean") =
          column(model.likelihood->log_density(pointwise.eta, pointwise.extras)),
      Rcpp::Named("lppd") = column(pointwise.lppd),
      Rcpp::Named("log_cpo") = column(pointwise.log_cpo));
}

}  // namespace

Rcpp::NumericMatrix new_matrix(const Index rows, const Index columns) {
  Rcpp::NumericMatrix result =
      Rcpp::no_init(static_cast<int>(rows), static_cast<int>(columns));
  prefer_large_pages(result.begin(), result.size());
  return result;
}

Rcpp::NumericVector wrap_vector(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

Rcpp::NumericMatrix wrap_matrix(const Matrix& values) {
  Rcpp::NumericMatrix result = new_matrix(values.rows(), values.cols());
  fill(result) = values;
  return result;
}

Rcpp::List wrap_parameters(const std::vector<const Draws*>& chains) {
  return wrap_blocks(chains, &Draws::parameters);
}

Rcpp::List wrap_posterior(const Model& model, const std::vector<const Draws*>& chains,
                          const Pointwise& pointwise) {
  return Rcpp::List::create(Rcpp::Named("parameters") = wrap_parameters(chains),
                            Rcpp::Named("effects") = wrap_blocks(chains, &Draws::effects),
                            Rcpp::Named("stride") = chains.front()->stride(),
                            Rcpp::Named("pointwise") = wrap_pointwise(model, pointwise));
}

}  // namespace lcar
