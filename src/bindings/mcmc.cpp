#include "bindings/convert.h"
#include "mcmc/sampler.h"

namespace lcar {
namespace {

// From a list of the thresholds that are to differ from the defaults, and in `off` the
// names of any updates to leave out.
Policy as_policy(const Rcpp::List& changes) {
  using Names = std::vector<std::string>;
  Policy policy;
  if (changes.size() == 0) return policy;
  for (const std::string& name : Rcpp::as<Names>(changes.names())) {
    if (name == "off") {
      policy.off = Rcpp::as<Names>(changes[name]);
    } else {
      policy.threshold(name) = Rcpp::as<double>(changes[name]);
    }
  }
  return policy;
}

SamplerSettings as_sampler_settings(const Rcpp::List& settings) {
  SamplerSettings result{as_draw_settings(settings), as_run_settings(settings), 0, {}};
  if (settings.containsElementNamed("stress"))
    result.stress = Rcpp::as<int>(settings["stress"]);
  if (settings.containsElementNamed("policy"))
    result.policy = as_policy(settings["policy"]);
  return result;
}

// The columns of summary(fit)$updates.
Rcpp::List wrap_updates(const std::vector<UpdateReport>& reports) {
  const int size = count(reports);
  Rcpp::CharacterVector update(size), term(size), timing(size), reason(size);
  Rcpp::NumericVector every(size), accepted(size), refused(size), failed(size);
  for (int k = 0; k < size; ++k) {
    const auto& [row, iterations, tally] = reports[k];
    update[k] = row.update;
    term[k] = row.term;
    timing[k] = describe(row.timing);
    reason[k] = row.reason;
    every[k] = iterations;
    accepted[k] = static_cast<double>(tally.accepted);
    refused[k] = static_cast<double>(tally.refused);
    failed[k] = static_cast<double>(tally.failed);
  }
  using Rcpp::Named;
  return Rcpp::List::create(Named("update") = update, Named("term") = term,
                            Named("every") = every, Named("reason") = reason,
                            Named("accepted") = accepted, Named("failed") = failed,
                            Named("refused") = refused, Named("timing") = timing);
}

}  // namespace
}  // namespace lcar

// Samples `settings$draws` per chain, then passes the parameters to `review`, and goes
// on for as long as that returns a larger number of draws.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample(const Rcpp::List& spec, const Rcpp::List& settings,
                      const Rcpp::Function& review, const Rcpp::Function& progress) {
  const auto model = lcar::build_model(lcar::as_model_spec(spec));
  lcar::Sampler sampler(*model, lcar::as_sampler_settings(settings));
  lcar::sample_under_review(sampler, settings, progress, [&] {
    return review(lcar::wrap_parameters(sampler.draws()));
  });
  Rcpp::List result = lcar::wrap_posterior(*model, sampler.draws(), sampler.pointwise());
  result["updates"] = lcar::wrap_updates(sampler.updates());
  return result;
}
