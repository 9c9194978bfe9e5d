// From R to the core.
#include "bindings/convert.h"
#include "math/large_pages.h"

namespace lcar {
namespace {

StructureSpec as_structure_spec(const Rcpp::List& term) {
  return {Rcpp::as<std::string>(term["structure"]), as_graph(term["graph"]),
          as_settings(term["settings"])};
}

TermSpec as_term_spec(const Rcpp::List& term) {
  const auto has = [&](const char* name) { return term.containsElementNamed(name); };
  TermSpec spec;
  spec.name = Rcpp::as<std::string>(term["name"]);
  spec.structure = as_structure_spec(term);
  spec.effects = Rcpp::as<int>(term["size"]);
  if (has("basis")) spec.basis = as_matrix(term["basis"]);
  const Index nodes = spec.basis.size() > 0
                          ? spec.basis.rows() * (spec.effects / spec.basis.cols())
                          : spec.effects;
  spec.node = as_indices(term["node"], static_cast<int>(nodes));
  if (has("weight")) spec.weight = as_vector(term["weight"]);
  if (has("level")) spec.level = as_vector(term["level"]);
  if (has("level_group"))
    spec.level_group = as_indices(term["level_group"], spec.effects);
  spec.every_draw = has("every_draw");
  spec.variance_prior = as_variance_prior(term["variance"]);
  if (has("nugget")) {
    spec.nugget = Nugget::kSeparate;
    spec.nugget_prior = as_variance_prior(term["nugget"]);
  }
  if (has("shared")) spec.nugget = Nugget::kShared;
  if (has("classes")) {
    const Rcpp::List classes = term["classes"];
    spec.classes = {Rcpp::as<int>(classes["groups"]), Rcpp::as<double>(classes["sd"]),
                    Rcpp::as<double>(classes["max_delta"])};
  }
  return spec;
}

UncertainPollutant as_pollutant(const Rcpp::List& pollutant) {
  const auto number = [&](const char* name) { return Rcpp::as<double>(pollutant[name]); };
  return {Rcpp::as<std::string>(pollutant["name"]),
          static_cast<UncertainPollutant::Kind>(Rcpp::as<int>(pollutant["kind"])),
          number("draws"),
          as_vector(pollutant["mean"]),
          as_vector(pollutant["squares"]),
          as_vector(pollutant["contrast"]),
          number("centre"),
          number("sd"),
          as_variance_prior(pollutant["variance"])};
}

UncertainSpec as_uncertain(const Rcpp::List& uncertain) {
  UncertainSpec result;
  const Rcpp::List pollutants = uncertain["pollutants"];
  for (const auto& pollutant : pollutants)
    result.pollutants.push_back(as_pollutant(pollutant));
  result.unit = as_indices(uncertain["unit"], count(result.pollutants.at(0).mean));
  return result;
}

// From the result of R's core_columns().
SparseColumns as_columns(const Rcpp::List& columns, const int rows) {
  return {Rcpp::as<Indices>(columns["start"]), as_indices(columns["row"], rows),
          as_matrix(columns["values"])};
}

// From the result of R's joint_spec().
JointErrorsSpec as_joint_errors(const Rcpp::List& errors, const ModelSpec& model) {
  JointErrorsSpec spec;
  spec.units = Rcpp::as<int>(errors["units"]);
  spec.unit = as_indices(errors["unit"], spec.units);
  spec.area_starts = Rcpp::as<Indices>(errors["area_starts"]);
  spec.area = as_indices(errors["area"], count(spec.area_starts) - 1);
  for (const Rcpp::List shared : Rcpp::List(errors["shared"])) {
    const Indices sources = as_indices(shared["sources"], spec.area_starts.front());
    const Indices units = as_indices(shared["units"], spec.units);
    spec.shared.push_back({{sources.front(), sources.back() + 1},
                           {units.front(), units.back() + 1},
                           as_matrix(shared["loadings"])});
  }
  spec.loadings = as_columns(errors["loadings"], spec.units);
  spec.root = as_columns(errors["root"], spec.area_starts.back());
  spec.size_variance = Rcpp::as<double>(errors["size_variance"]);
  spec.calibrations = as_matrix(errors["calibrations"]);
  spec.contrasts = as_matrix(errors["contrasts"]);
  for (const std::string& name : Rcpp::as<std::vector<std::string>>(errors["terms"])) {
    for (int t = 0; t < count(model.terms); ++t) {
      if (model.terms[t].name == name) spec.terms.push_back(t);
    }
  }
  return spec;
}

}  // namespace

Vector as_vector(const Rcpp::NumericVector& values) {
  return Eigen::Map<const Vector>(values.begin(), values.size());
}

Matrix as_matrix(const Rcpp::NumericMatrix& values) {
  Matrix result = large_matrix(values.nrow(), values.ncol());
  result = view(values);
  return result;
}

Indices as_indices(const Rcpp::IntegerVector& positions, const int size) {
  Indices indices(positions.begin(), positions.end());
  for (int& index : indices) {
    if (index < 1 || index > size) Rcpp::stop("An index is out of range.");
    --index;
  }
  return indices;
}

std::map<std::string, Vector> as_settings(const Rcpp::List& settings) {
  std::map<std::string, Vector> result;
  if (settings.size() == 0) return result;
  for (const std::string& name : Rcpp::as<std::vector<std::string>>(settings.names())) {
    result[name] = as_vector(settings[name]);
  }
  return result;
}

VariancePrior as_variance_prior(const Rcpp::List& prior) {
  using Kind = VariancePrior::Kind;
  const auto name = Rcpp::as<std::string>(prior["name"]);
  const Rcpp::List parameters = prior["parameters"];
  if (name == "fixed") return {Kind::kFixed, Rcpp::as<double>(parameters[0])};
  const Kind kind = name == "inv_gamma" ? Kind::kInverseGamma
                    : name == "uniform" ? Kind::kUniform
                    : name == "half_t"  ? Kind::kHalfT
                                        : Kind::kPenalised;
  return {kind, Rcpp::as<double>(parameters[0]), Rcpp::as<double>(parameters[1])};
}

Graph as_graph(const Rcpp::List& graph) {
  Graph result{Rcpp::as<int>(graph["size"]), {}};
  const Indices from = as_indices(graph["from"], result.size);
  const Indices to = as_indices(graph["to"], result.size);
  for (int e = 0; e < count(from); ++e) result.edges.push_back({from[e], to.at(e)});
  if (graph.containsElementNamed("weight")) result.weight = as_vector(graph["weight"]);
  return result;
}

Response as_response(const Rcpp::List& response) {
  Response result;
  result.family = Rcpp::as<std::string>(response["family"]);
  result.y = as_vector(response["y"]);
  result.upper = as_vector(response["upper"]);
  result.trials = as_vector(response["trials"]);
  result.offset = as_vector(response["offset"]);
  if (response.containsElementNamed("group")) {
    result.groups = Rcpp::as<int>(response["groups"]);
    result.group = as_indices(response["group"], result.groups);
  }
  if (response.containsElementNamed("zero_x")) {
    result.zero_x = as_matrix(response["zero_x"]);
    result.zero_node =
        as_indices(response["zero_node"], static_cast<int>(result.zero_x.rows()));
  }
  return result;
}

Cells as_cells(const Rcpp::List& cells) {
  return {Rcpp::as<Indices>(cells["start"]), as_matrix(cells["deviation"]),
          as_vector(cells["log_weight"])};
}

ModelSpec as_model_spec(const Rcpp::List& spec) {
  ModelSpec result;
  result.response = as_response(spec["response"]);
  if (spec.containsElementNamed("dispersion_prior")) {
    result.dispersion_prior = as_variance_prior(spec["dispersion_prior"]);
  }
  if (spec.containsElementNamed("dispersion_units")) {
    result.dispersion_units = as_vector(spec["dispersion_units"]);
  }
  if (spec.containsElementNamed("zero_mean")) {
    result.zero_prior = {as_vector(spec["zero_mean"]), as_matrix(spec["zero_precision"])};
  }
  result.x = as_matrix(spec["x"]);
  result.prior = {as_vector(spec["prior_mean"]), as_matrix(spec["prior_precision"])};
  const Rcpp::List terms = spec["terms"];
  for (const auto& term : terms) result.terms.push_back(as_term_spec(term));
  if (spec.containsElementNamed("uncertain"))
    result.uncertain = as_uncertain(spec["uncertain"]);
  if (spec.containsElementNamed("joint_errors")) {
    result.joint_errors = as_joint_errors(spec["joint_errors"], result);
  }
  if (spec.containsElementNamed("within")) {
    const Rcpp::List within = spec["within"];
    const Cells cells = as_cells(within["cells"]);
    result.within = {cells, as_indices(within["unit"], cells.units()),
                     as_matrix(within["contrasts"])};
  }
  return result;
}

DrawSettings as_draw_settings(const Rcpp::List& settings) {
  return {static_cast<std::uint32_t>(Rcpp::as<int>(settings["seed"])),
          Rcpp::as<int>(settings["chains"]), Rcpp::as<int>(settings["kept_effects"]),
          Rcpp::as<bool>(settings["predictive"])};
}

RunSettings as_run_settings(const Rcpp::List& settings) {
  return {Rcpp::as<int>(settings["cores"]), Rcpp::as<int>(settings["warmup"]),
          Rcpp::as<int>(settings["thin"])};
}

}  // namespace lcar
