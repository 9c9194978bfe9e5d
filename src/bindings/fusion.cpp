#include "bindings/convert.h"
#include "fusion/holdout.h"
#include "fusion/predict.h"
#include "fusion/sampler.h"
#include "fusion/surface.h"

namespace lcar::fusion {
namespace {

int integer(const Rcpp::List& list, const char* name) {
  return Rcpp::as<int>(list[name]);
}

double number(const Rcpp::List& list, const char* name) {
  return Rcpp::as<double>(list[name]);
}

std::uint64_t as_seed(const Rcpp::List& settings) {
  return static_cast<std::uint32_t>(integer(settings, "seed"));
}

Shape as_shape(const Rcpp::List& spec) {
  const int pollutants = integer(spec, "pollutants");
  return {as_indices(spec["owner"], pollutants), pollutants, integer(spec, "periods"),
          Rcpp::NumericMatrix(spec["points"]).nrow()};
}

Places as_places(const Rcpp::List& spec) {
  return {as_matrix(spec["points"]), as_vector(spec["ranges"])};
}

Priors as_priors(const Rcpp::List& priors) {
  std::vector<VariancePrior> lasting;
  for (const auto& prior : Rcpp::List(priors["lasting"])) {
    lasting.push_back(as_variance_prior(prior));
  }
  return {as_vector(priors["mean"]),         as_vector(priors["variance"]),
          as_variance_prior(priors["tau2"]), as_variance_prior(priors["delta2"]),
          number(priors, "max_delta2"),      number(priors, "df"),
          number(priors, "scale"),           number(priors, "level_mean"),
          number(priors, "level_precision"), lasting};
}

Model as_model(const Rcpp::List& spec) {
  const Shape shape = as_shape(spec);
  return {shape,
          as_priors(spec["priors"]),
          as_matrix(spec["x"]),
          as_matrix(spec["y"]),
          as_indices(spec["period"], shape.periods),
          as_indices(spec["site"], shape.sites),
          as_places(spec)};
}

// From a matrix with a row per draw.
std::vector<Parameters> as_parameters(const Rcpp::NumericMatrix& draws,
                                      const Shape& shape) {
  const Matrix values = as_matrix(draws);
  std::vector<Parameters> result;
  result.reserve(values.rows());
  for (Index k = 0; k < values.rows(); ++k) {
    result.push_back(unflatten(values.row(k).transpose(), shape));
  }
  return result;
}

// A view of a matrix of doubles that `list` keeps alive.
Eigen::Map<const Matrix> view_element(const Rcpp::List& list, const char* name) {
  const SEXP values = list[name];
  return {REAL(values), Rf_nrows(values), Rf_ncols(values)};
}

Grid as_grid(const Rcpp::List& grid, const Shape& shape) {
  const auto x = view_element(grid, "x");
  std::vector<Transform> transforms;
  for (const int code : as_indices(grid["transforms"], 3)) {
    transforms.push_back(static_cast<Transform>(code));
  }
  return {x,
          view_element(grid, "offset"),
          as_vector(grid["weight"]),
          as_indices(grid["start"], static_cast<int>(x.cols()) + 1),
          as_indices(grid["period"], shape.periods),
          transforms,
          Rcpp::as<bool>(grid["maximum"]),
          as_indices(grid["place"], Rf_nrows(grid["points"]))};
}

// An array: draw x chain x variable.
Rcpp::NumericVector wrap_draws(const std::vector<Sampler::Draws>& chains) {
  const int variables = count(chains.front().front());
  Rcpp::NumericVector result(
      Rcpp::Dimension(chains.front().size(), chains.size(), variables));
  double* out = result.begin();
  for (int variable = 0; variable < variables; ++variable) {
    for (const Sampler::Draws& chain : chains) {
      for (const std::vector<double>& draw : chain) *out++ = draw[variable];
    }
  }
  return result;
}

}  // namespace
}  // namespace lcar::fusion

// As cpp_sample(), for the list that R/fusion-spec.R builds.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_sample(const Rcpp::List& spec, const Rcpp::List& settings,
                             const Rcpp::Function& review,
                             const Rcpp::Function& progress) {
  using namespace lcar::fusion;
  const Model model = as_model(spec);
  Sampler sampler(model, as_seed(settings), integer(settings, "chains"),
                  lcar::as_run_settings(settings));
  lcar::sample_under_review(sampler, settings, progress,
                            [&] { return review(wrap_draws(sampler.draws())); });
  return Rcpp::List::create(Rcpp::Named("parameters") = wrap_draws(sampler.draws()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_hold_out(const Rcpp::List& spec, const Rcpp::NumericMatrix& draws,
                               const Rcpp::Function& progress) {
  using namespace lcar::fusion;
  const Model model = as_model(spec);
  const auto parameters = as_parameters(draws, model.shape);
  Holdout result;
  lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
    result = hold_out(model, parameters, monitor);
  });
  return Rcpp::List::create(Rcpp::Named("error") = lcar::wrap_matrix(result.error),
                            Rcpp::Named("sd") = lcar::wrap_matrix(result.sd),
                            Rcpp::Named("pit") = lcar::wrap_matrix(result.pit),
                            Rcpp::Named("ess") = lcar::wrap_matrix(result.ess));
}

// A row per unit within draw, and a column per pollutant. Each draw has its own seed,
// which no chain shares.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_fusion_predict(const Rcpp::List& spec, const Rcpp::List& cells,
                                       const Rcpp::NumericMatrix& draws,
                                       const Rcpp::List& settings,
                                       const Rcpp::Function& progress) {
  using namespace lcar::fusion;
  const Shape shape = as_shape(spec);
  const Grid grid = as_grid(cells, shape);
  const auto parameters = as_parameters(draws, shape);
  const std::uint64_t seed = as_seed(settings);
  Rcpp::NumericMatrix result =
      Rcpp::no_init(grid.units() * draws.nrow(), shape.pollutants);
  auto out = lcar::fill(result);
  const Places sites = as_places(spec);
  const lcar::Matrix points = lcar::as_matrix(cells["points"]);
  std::unique_ptr<const Surface> surface;
  if (shape.lasting()) {
    lcar::run_polled(progress, [&](lcar::Monitor& monitor) {
      surface = std::make_unique<Surface>(sites, points, parameters, monitor);
    });
  }
  const lcar::Task task = [&](const int k, lcar::Monitor& monitor) {
    lcar::Rng rng(seed + (static_cast<std::uint64_t>(k + 1) << 32U), 0);
    const lcar::Matrix lasting =
        surface ? surface->draw(parameters[k].lasting, rng) : lcar::Matrix();
    out.middleRows(k * grid.units(), grid.units()) =
        predict_units(grid, shape, parameters[k], lasting, rng, monitor);
    monitor.step();
  };
  lcar::run_tasks(draws.nrow(), integer(settings, "cores"), task, lcar::poll_r(progress));
  return result;
}

// One pollutant's lasting effect at new `points`, given each of the `draws`: its `mean`
// and `variance`, with a row for each draw.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fusion_krige(const Rcpp::List& spec, const Rcpp::NumericMatrix& points,
                            const Rcpp::NumericMatrix& draws, const int pollutant) {
  using namespace lcar::fusion;
  const Places sites = as_places(spec);
  const auto parameters = as_parameters(draws, as_shape(spec));
  std::map<double, lcar::Matrix> links;  // By range.
  lcar::Matrix mean(draws.nrow(), points.nrow());
  lcar::Matrix variance(draws.nrow(), points.nrow());
  for (int k = 0; k < draws.nrow(); ++k) {
    Rcpp::checkUserInterrupt();
    const Lasting& lasting = parameters[k].lasting;
    lcar::Matrix& own = links[lasting.range];
    if (own.size() == 0) own = sites.links(lcar::as_matrix(points), lasting.range);
    const auto law =
        LastingPrior(sites, lasting).krige(own, lasting.effects, pollutant - 1);
    mean.row(k) = law.mean.transpose();
    variance.row(k) = law.variance.transpose();
  }
  return Rcpp::List::create(Rcpp::Named("mean") = lcar::wrap_matrix(mean),
                            Rcpp::Named("variance") = lcar::wrap_matrix(variance));
}
