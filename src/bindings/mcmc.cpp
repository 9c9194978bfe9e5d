#include "bindings/convert.h"
#include "mcmc/sampler.h"

// Samples `settings$draws` per chain, then passes the parameters to `review`, and goes
// on for as long as that returns a larger number of draws.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_sample(const Rcpp::List& spec, const Rcpp::List& settings,
                      const Rcpp::Function& review, const Rcpp::Function& progress) {
  const auto setting = [&](const char* name) { return Rcpp::as<int>(settings[name]); };
  const auto model = lcar::build_model(lcar::as_model_spec(spec));
  lcar::Sampler sampler(
      *model,
      {lcar::as_draw_settings(settings), setting("cores"), setting("warmup"),
       setting("thin"), settings.containsElementNamed("stress") ? setting("stress") : 0});
  for (int done = 0, total = setting("draws"); total > done;) {
    sampler.extend(total, lcar::poll_r(progress));
    done = total;
    total = Rcpp::as<int>(review(lcar::wrap_parameters(sampler.draws())));
  }
  return lcar::wrap_posterior(*model, sampler.draws(), sampler.pointwise());
}
