#include "mcmc/plan.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "mcmc/classes/class_jump.h"
#include "mcmc/classes/class_update.h"
#include "mcmc/classes/mixture_update.h"
#include "mcmc/classes/split_merge.h"
#include "mcmc/coefficients/coefficient_update.h"
#include "mcmc/coefficients/steps_coefficient_update.h"
#include "mcmc/edges/edge_update.h"
#include "mcmc/edges/weight_update.h"
#include "mcmc/effects/block_update.h"
#include "mcmc/effects/gap_update.h"
#include "mcmc/effects/interaction_update.h"
#include "mcmc/effects/nested_terms_update.h"
#include "mcmc/effects/site_update.h"
#include "mcmc/exposure/calibration_update.h"
#include "mcmc/exposure/shared_source_update.h"
#include "mcmc/exposure/size_update.h"
#include "mcmc/exposure/source_update.h"
#include "mcmc/exposure/true_exposure_update.h"
#include "mcmc/exposure/uncertain_coefficient_update.h"
#include "mcmc/exposure/within_coefficient_update.h"
#include "mcmc/family/dispersion_update.h"
#include "mcmc/family/zero_update.h"
#include "mcmc/series/pattern_update.h"
#include "mcmc/series/series_update.h"
#include "mcmc/series/series_weight_update.h"
#include "mcmc/suitability.h"
#include "mcmc/variances/collapsed_update.h"
#include "mcmc/variances/covariance_update.h"
#include "mcmc/variances/hyper_update.h"
#include "mcmc/variances/noise_trade_update.h"
#include "mcmc/variances/nugget_update.h"
#include "mcmc/variances/scale_update.h"
#include "mcmc/variances/spectral_update.h"
#include "mcmc/variances/variance_ratio_update.h"

namespace lcar {

namespace {

using Row = Plan::Row;
constexpr Timing kEachSweep = Timing::kEachSweep;
constexpr Timing kEachIteration = Timing::kEachIteration;
constexpr Timing kSafeguard = Timing::kSafeguard;
constexpr int kNone = -1;  // In place of the number of a row.

Indices without(Indices all, const Indices& some) {
  for (const int t : some) all.erase(std::remove(all.begin(), all.end(), t), all.end());
  return all;
}

// Writes the rows of a plan, in the order that they run.
class Planner {
 public:
  Planner(const Model& model, const Policy& policy)
      : model_(model),
        policy_(policy),
        suits_(model, policy),
        slope_terms_(model.exposure->slope_terms()),
        terms_(without(model.terms_by_size(), slope_terms_)) {}

  Plan write();

 private:
  // The rows whose updates may stand in for a term's others.
  struct StandIns {
    int hyper = kNone;
    int scale = kNone;
  };

  // Adds a row whose update is Kind(context, arguments...), unless the policy has
  // switched it off.
  template <typename Kind, typename... Arguments>
  Row& add(const std::string& update, const std::string& term, const Timing timing,
           const std::string& reason, const Arguments&... arguments) {
    const bool is_off = std::count(policy_.off.begin(), policy_.off.end(), update) > 0;
    latest_ = is_off ? kNone : count(rows_);
    Row& row = is_off ? discarded_ : rows_.emplace_back();
    row = {update, term, timing, reason,
           [=](const Context& context) -> std::unique_ptr<Update> {
             return std::make_unique<Kind>(context, arguments...);
           }};
    return row;
  }

  // The same for a TermUpdate.
  template <typename Kind, typename... Arguments>
  Row& add(const std::string& update, const int t, const Timing timing,
           const std::string& reason, const Arguments&... arguments) {
    return add<Kind>(update, model_.terms[t].name(), timing, reason, t, arguments...);
  }

  void add_coefficients();
  void add_steps(int t);
  void add_effects(int t);
  void add_variances(int t);
  StandIns add_trade_offs(int t);
  void add_nested();
  void add_exposure();
  void add_sources();
  void add_family();
  void add_classes(int t);
  Timing sweep_timing(const Term& term) const {
    return suits_.is_coarse(term) ? kEachIteration : kEachSweep;
  }
  bool effects_compete(int t) const;

  const Model& model_;
  const Policy& policy_;
  const Suitability suits_;
  const Indices slope_terms_;  // Their effects move with the coefficients alone.
  const Indices terms_;        // The others, from the largest.
  std::vector<Row> rows_;
  Row discarded_;
  int latest_ = kNone;            // The row that add() last added.
  int sites_ = kNone;             // The row that sweeps the term in hand.
  int moves_dispersion_ = kNone;  // The row that collapses the dispersion.
};

// Where there are steps, the coefficients and the joint terms move with those. The usual
// update is then needed only to move them with other large terms.
void Planner::add_coefficients() {
  int with_steps = 0;
  for (const int t : terms_) {
    if (!model_.terms[t].structure().is_mixture()) continue;
    ++with_steps;
    add_steps(t);
  }
  Indices others(model_.terms.size());
  std::iota(others.begin(), others.end(), 0);
  if (with_steps == 1 && with_steps + count(suits_.joint()) == count(others)) {
    Indices without_basis;
    for (const int t : others) {
      if (!model_.terms[t].has_basis()) without_basis.push_back(t);
    }
    add<CoefficientUpdate>("coefficients", "", kSafeguard,
                           "the coefficients mostly move with the steps", Indices(),
                           without_basis);
    return;
  }
  Indices joint = slope_terms_;
  for (const int t : suits_.joint()) {
    if (with_steps == 0 || !suits_.leaves_to_steps(model_.terms[t])) joint.push_back(t);
  }
  const bool is_costly = suits_.has_one_plain_term() && has_fixed_design(model_) &&
                         static_cast<double>(model_.x.size()) > policy_.coefficient_cells;
  add<CoefficientUpdate>("coefficients", "", kEachIteration,
                         "the coefficients and small terms move together", joint,
                         without(others, joint))
      .period = is_costly ? 2 : 1;
}

// The blocks are costly on a large map. They run seldom if the steps can make way for the
// coefficients instead, which needs steps that are large beside the other terms.
void Planner::add_steps(const int t) {
  const Term& term = model_.terms[t];
  const Indices& joint = suits_.joint();
  const int directions = count_directions(model_, joint);
  const bool make_way = suits_.steps_make_way(term);
  int stand_in = kNone;
  if (has_fixed_design(model_) && directions > 0) {
    add<StepsCoefficientUpdate>(
        "steps_coefficients", t, kEachIteration,
        make_way ? "on a large map the steps may make way for the coefficients"
                 : "on a small map the blocks mostly move the coefficients",
        joint, make_way);
    stand_in = latest_;
  }
  const auto relieve = [stand_in](Row& row, const double turns) {
    row.stand_in = stand_in;
    row.reduced = row.timing;
    row.relief = round_up(turns);
  };
  add<WeightUpdate>("edge_weights", t, kEachSweep, "each edge of the steps has a weight")
      .stressed = true;
  Row& block = add<BlockUpdate>("block", t, kEachSweep,
                                "flat regions have to move as one", Indices());
  // A block with many steps of the variances need not run as often.
  block.period = BlockUpdate::variance_steps(model_, term, policy_) > 2 ? 2 : 1;
  relieve(block, term.size() / policy_.block_period_nodes / block.period);
  if (joint.empty()) return;
  const double pairs = std::pow(directions, 2);
  Row& row = add<BlockUpdate>("joint_block", t, kEachIteration,
                              "the steps compete with the small terms", joint);
  row.period = round_up(pairs / policy_.joint_block_pairs);
  relieve(row, pairs / policy_.block_period_pairs / row.period);
}

void Planner::add_effects(const int t) {
  const Term& term = model_.terms[t];
  const Timing timing = sweep_timing(term);
  latest_ = kNone;
  if (term.repeats_basis()) {
    add<PatternUpdate>("patterns", t, kEachIteration,
                       "a changing surface competes with a field on the same cells",
                       suits_.partner(t))
        .stressed = true;
  } else if (term.structure().series_length() > 0) {
    add<SeriesUpdate>("series", t, timing, "each area's changes must sum to zero");
  } else if (term.structure().is_constrained()) {
    add<InteractionUpdate>("interaction", t, timing,
                           "the effects must keep their sums at zero");
  } else if (!suits_.is_joint(t)) {
    add<SiteUpdate>("sites", t, timing,
                    timing == kEachSweep ? "each effect moves given its neighbours"
                                         : "another term has far more effects")
        .climbs = true;
  } else if (!term.has_basis()) {
    add<SiteUpdate>("sites", t, kSafeguard,
                    "the effects mostly move with the coefficients");
  }
  sites_ = latest_;
  if (const int period = suits_.gap_period(term); period > 0) {
    Row& row = add<GapUpdate>("gaps", t, kEachIteration, "many cells have no rows");
    row.period = period;
    row.stressed = true;
  }
}

void Planner::add_variances(const int t) {
  const Term& term = model_.terms[t];
  const Structure& structure = term.structure();
  const Timing sweep = sweep_timing(term);
  if (term.has_fixed_variance()) return;
  if (structure.copies() > 1) {
    add<CovarianceUpdate>("covariance", t, sweep,
                          "the copies of the field are correlated");
    add<CovarianceScaleUpdate>("covariance_scale", t, kEachIteration,
                               "the data may say little about each effect");
    return;
  }
  if (structure.has_costly_shape()) {
    add<BlockUpdate>("block", t, kEachIteration, "the shape needs a sparse factorisation",
                     Indices());
  }
  if (const Graph* map = structure.repeated_map();
      map != nullptr && map->size <= policy_.spectral_areas) {
    const auto find = [map] { return MapPatterns(*map); };
    add<SpectralUpdate>("spectral", t, kEachIteration,
                        "the data may say little about each cell",
                        std::async(std::launch::deferred, find).share())
        .stressed = true;
  }
  const StandIns stand_ins = suits_.is_dominant(term) ? add_trade_offs(t) : StandIns();

  // Beside the steps' blocks and weights, scaling costs little.
  const Timing scaling = structure.is_mixture() ? sweep : kEachIteration;
  const bool is_redrawn = suits_.is_joint(t) && JointTerm::can_redraw(term, policy_);
  const std::string redrawn = "the variance mostly moves with the coefficients";
  const std::string weak = "the data may say little about each effect";
  if (structure.series_length() > 0 && term.structure_as<Changes>().df() > 0) {
    add<SeriesWeightUpdate>("series_weights", t, kEachIteration,
                            "each pattern's changes have their own variance");
  } else {
    add<HyperUpdate>("hyperparameters", t, is_redrawn ? kSafeguard : sweep,
                     is_redrawn ? redrawn : "the hyperparameters move given the effects")
        .stand_in = stand_ins.hyper;
  }
  add<ScaleUpdate>("scale", t, is_redrawn ? kSafeguard : scaling,
                   is_redrawn ? redrawn : weak, ScaleLines::Part::kSmooth)
      .stand_in = stand_ins.scale;
  if (structure.series_length() > 0 && !term.repeats_basis()) {
    add<SeriesHyperUpdate>("series_hyperparameters", t, kEachIteration, weak);
  }
  if (structure.removes_edges()) {
    add<EdgeUpdate>("edges_removed", t, kEachIteration,
                    "the effects must follow the edges that are removed");
  }
  if (term.has_nugget() && structure.is_mixture()) {
    add<NuggetUpdate>("nugget_variance", t, kEachIteration,
                      "independent effects compete with the steps");
  } else if (term.has_nugget() && structure.series_length() == 0) {
    add<ScaleUpdate>("nugget_scale", t, scaling, weak, ScaleLines::Part::kNugget)
        .stand_in = stand_ins.scale;
  }
  if (suits_.trades_noise(term)) {
    add<NoiseTradeUpdate>("noise_trade", t, kEachIteration,
                          "independent effects pass for the family's noise")
        .stressed = true;
  }
}

// The updates for a dominant term's variance, where the data cannot tell it from its
// nugget's or from the family's dispersion.
Planner::StandIns Planner::add_trade_offs(const int t) {
  const Term& term = model_.terms[t];
  StandIns stand_ins;
  if (suits_.can_collapse(term)) {
    add<CollapsedUpdate>("collapsed", t, kEachSweep,
                         "the map is small enough to integrate the field out")
        .stressed = true;
    stand_ins = {latest_, latest_};
    if (!term.has_nugget()) moves_dispersion_ = latest_;
    if (sites_ != kNone) {
      rows_[sites_].stand_in = moves_dispersion_;
      rows_[sites_].reduced = kEachIteration;
    }
  }
  const HyperCoordinates all(model_, term);
  const Timing timing = term.size() > policy_.ratio_nodes ? kEachIteration : kEachSweep;
  // Where noise is traded, the ratios would only repeat that move.
  const int end = suits_.trades_noise(term) ? 0 : all.dispersions.end;
  for (int k = all.nugget.begin; k < end; ++k) {
    Row& row = add<VarianceRatioUpdate>(
        "variance_ratio", t, timing,
        k < all.nugget.end ? "the two variances trade off"
                           : "the variance trades off with the dispersion",
        k);
    row.stressed = true;
    if (k == all.nugget.begin) row.stand_in = stand_ins.hyper;
    if (stand_ins.scale == kNone && suits_.ratio_suffices(term))
      stand_ins.scale = latest_;
  }
  if (suits_.has_exact_block(term)) {
    Row& row = add<BlockUpdate>("block", t, kEachIteration,
                                "a Gaussian response lets the field be integrated out",
                                Indices());
    row.period = round_up((term.size() + 1) / policy_.exact_block_period_nodes);
    row.stand_in = moves_dispersion_;
  } else if (suits_.has_rare_counts(term)) {
    add<BlockUpdate>("block", t, kEachIteration,
                     "given the effects, rare counts would leave the shape stuck",
                     Indices())
        .period = round_up(policy_.rare_period);
  }
  return stand_ins;
}

// Each pair is first tried with the smaller term as the coarse one.
void Planner::add_nested() {
  Indices apart;
  for (const int t : terms_) {
    const Structure& structure = model_.terms[t].structure();
    if (!suits_.is_joint(t) && structure.copies() == 1 &&
        structure.series_length() == 0 && !model_.terms[t].has_fixed_variance()) {
      apart.push_back(t);
    }
  }
  for (int second = 1; second < count(apart); ++second) {
    for (int first = 0; first < second; ++first) {
      std::optional<Nesting> nesting = Nesting::find(model_, apart[second], apart[first]);
      if (!nesting) nesting = Nesting::find(model_, apart[first], apart[second]);
      if (!nesting) continue;
      const int period = suits_.nested_period(*nesting);
      if (period == 0) continue;
      add<NestedTermsUpdate>(
          "nested_terms", model_.terms[nesting->coarse].name(), kEachIteration,
          "the data see only its sum with " + model_.terms[nesting->fine].name(),
          *nesting)
          .period = period;
    }
  }
}

void Planner::add_exposure() {
  for (const int t : terms_) {
    if (model_.exposure->is_linear() || suits_.is_joint(t) ||
        model_.terms[t].structure().is_constrained())
      continue;
    add<WithinCoefficientUpdate>("within_coefficient", t, kEachIteration,
                                 "the predictor is nonlinear in a coefficient");
  }
  if (model_.exposure->has_sources()) return add_sources();
  if (!model_.exposure->has_unknowns()) return;
  const auto& pollutants = model_.exposure_as<Uncertain>().pollutants();
  for (int k = 0; k < count(pollutants); ++k) {
    add<TrueExposureUpdate>("true_exposure", pollutants[k].name, kEachSweep,
                            "the concentrations are uncertain", k);
    add<UncertainCoefficientUpdate>("uncertain_coefficient", pollutants[k].name,
                                    kEachSweep,
                                    "the errors of exposure pin their coefficient", k)
        .stressed = true;
  }
}

void Planner::add_sources() {
  if (!model_.exposure_as<JointErrors>().spec().shared.empty()) {
    add<SharedSourceUpdate>("shared_errors", "", kEachIteration,
                            "all areas share some errors of exposure")
        .stressed = true;
  }
  add<SourceUpdate>("error_sources", "", kEachIteration,
                    "the errors of exposure depend on each other")
      .stressed = true;
  add<CalibrationUpdate>("calibration", "", kEachIteration,
                         "an error in the exposure's scale competes with its coefficient",
                         terms_)
      .stressed = true;
  if (model_.exposure_as<JointErrors>().spec().size_variance > 0) {
    add<SizeUpdate>("error_size", "", kEachIteration,
                    "the draws leave the size of the errors uncertain", terms_);
  }
  for (const int t : slope_terms_) {
    add<HyperUpdate>("hyperparameters", t, kEachIteration,
                     "the hyperparameters move given the effects");
  }
}

void Planner::add_family() {
  if (model_.likelihood->has_dispersion()) {
    add<DispersionUpdate>("dispersion", "", kEachIteration, "the family has a dispersion")
        .stand_in = moves_dispersion_;
  }
  if (model_.likelihood->has_zeros()) {
    add<ZeroUpdate>("zeros", "", kEachIteration, "the family has excess zeros");
  }
}

// Where eta is nonlinear in beta, the first rounds' coefficients are far out. Classes
// would fix that error in place, so they wait, and warm-up searches harder for their
// mode.
void Planner::add_classes(const int t) {
  const bool is_nonlinear = !model_.exposure->is_linear();
  add<ClassUpdate>("classes", t, kEachSweep, "each area has a class").waits =
      is_nonlinear;
  add<ClassJump>("class_jump", t, kEachIteration,
                 "a step in risk may belong to the classes or to the field",
                 is_nonlinear);
  add<SplitMerge>("split_merge", t, kEachIteration, "whole classes must open and close");
  add<MixtureUpdate>("class_mixture", t, kEachIteration, "classes may overlap").stressed =
      true;
}

// Whether the term and another set of effects compete for each area.
bool Planner::effects_compete(const int t) const {
  const Term& term = model_.terms[t];
  return term.classes() || (term.has_nugget() && !suits_.ratio_suffices(term)) ||
         (suits_.is_coarse(term) && !suits_.is_joint(t));
}

Plan Planner::write() {
  Plan plan{policy_, {}, suits_.joint()};
  add_coefficients();
  for (const int t : terms_) {
    add_effects(t);
    add_variances(t);
  }
  add_nested();
  add_exposure();
  add_family();
  bool compete = false;
  for (const int t : terms_) {
    compete = compete || effects_compete(t);
    plan.uses_helper =
        plan.uses_helper || (model_.terms[t].structure().is_mixture() &&
                             model_.terms[t].size() >= policy_.helper_nodes);
    const std::optional<ClassPrior>& classes = model_.terms[t].classes();
    if (!classes) continue;
    add_classes(t);
    plan.starts = std::max(plan.starts, classes->groups);
  }
  plan.rows = rows_;

  const bool is_linear = model_.exposure->is_linear();
  plan.sweeps = round_up(compete ? policy_.competing_sweeps : policy_.sweeps);
  plan.walk_period = round_up(suits_.has_one_plain_term() ? policy_.plain_walk_period
                                                          : policy_.walk_period);
  // A coefficient in which eta is nonlinear runs away, unless eta is linearised again
  // after each of the first steps.
  plan.linearisations = is_linear ? 0 : round_up(policy_.linearisations);
  plan.start_sweeps = round_up(model_.exposure->has_sources() ? policy_.joint_start_sweeps
                                                              : policy_.start_sweeps);
  return plan;
}

}  // namespace

const char* describe(const Timing timing) {
  if (timing == kSafeguard) return "safeguard";
  return timing == kEachSweep ? "each sweep" : "each iteration";
}

Plan make_plan(const Model& model, const Policy& policy) {
  return Planner(model, policy).write();
}

}  // namespace lcar
