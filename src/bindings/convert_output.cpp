// From the core to R.
#include "bindings/convert.h"

namespace lcar {
namespace {

using BlockList = const std::vector<DrawBlock>& (Draws::*)() const;

Rcpp::List wrap_blocks(const std::vector<const Draws*>& chains, const BlockList blocks) {
  const std::vector<DrawBlock>& first = (chains.front()->*blocks)();
  Rcpp::List result(first.size());
  Rcpp::CharacterVector names(first.size());
  for (int b = 0; b < count(first); ++b) {
    const Index each = first[b].table().cols();
    Rcpp::NumericMatrix values = Rcpp::no_init(count(chains) * each, first[b].width);
    Eigen::Map<Matrix> all(values.begin(), values.nrow(), values.ncol());
    for (int c = 0; c < count(chains); ++c) {
      all.middleRows(c * each, each) = (chains[c]->*blocks)()[b].table().transpose();
    }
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

Rcpp::NumericVector wrap_vector(const Vector& values) {
  return {values.data(), values.data() + values.size()};
}

Rcpp::NumericMatrix wrap_matrix(const Matrix& values) {
  return {static_cast<int>(values.rows()), static_cast<int>(values.cols()),
          values.data()};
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
