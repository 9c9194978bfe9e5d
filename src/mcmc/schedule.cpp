#include "mcmc/schedule.h"

#include <algorithm>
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
#include "mcmc/effects/interaction_update.h"
#include "mcmc/effects/nested_terms_update.h"
#include "mcmc/effects/site_update.h"
#include "mcmc/exposure/true_exposure_update.h"
#include "mcmc/exposure/uncertain_coefficient_update.h"
#include "mcmc/exposure/within_coefficient_update.h"
#include "mcmc/family/dispersion_update.h"
#include "mcmc/family/zero_update.h"
#include "mcmc/variances/collapsed_update.h"
#include "mcmc/variances/covariance_update.h"
#include "mcmc/variances/hyper_update.h"
#include "mcmc/variances/nugget_update.h"
#include "mcmc/variances/scale_update.h"
#include "mcmc/variances/variance_ratio_update.h"

namespace lcar {
namespace {

using Timing = Schedule::Timing;

template <typename Kind, typename... Arguments>
Schedule::Step& add(Schedule& schedule, const Timing timing,
                    const Arguments&... arguments) {
  return schedule.steps.emplace_back(
      Schedule::Step{std::make_unique<Kind>(arguments...), timing});
}

// Whether another term has over twice the nodes. The data then say less about each of
// that one's, and the sweeps are better spent on it.
bool is_coarse(const Model& model, const Term& term) {
  return !term.classes() &&
         2 * term.size() < model.terms[model.terms_by_size().front()].size();
}

// Whether the term's effects are all that varies much in eta, so that warm-up can find
// their mean at any variances.
bool suits_ridge(const Model& model, const Term& term) {
  int others = 0;
  for (const Term& each : model.terms) others += &each == &term ? 0 : each.size();
  const Structure& structure = term.structure();
  return 4 * others <= term.size() && model.uncertain.pollutants.empty() &&
         !term.has_basis() && !term.classes() && !structure.is_mixture() &&
         !structure.is_constrained();
}

// Whether that is all that the term's two variances need.
bool splits_on_ridge(const Model& model, const Term& term) {
  return term.has_nugget() && suits_ridge(model, term) && !model.within;
}

// Whether a term with a continuous shape can be integrated out exactly, and cheaply.
bool suits_exact_block(const Model& model, const Term& term) {
  return model.likelihood->distribution().is_quadratic() && term.size() <= 2000 &&
         count(term.structure().layout().graph.edges) <= 5 * term.size() &&
         HyperCoordinates(model, term).shapes.size() > 0;
}

// The CollapsedUpdate that moves the dispersion, if there is one.
const Update* dispersion_leader(const Schedule& schedule) {
  for (const Schedule::Step& step : schedule.steps) {
    const auto* collapsed = dynamic_cast<const CollapsedUpdate*>(step.update.get());
    if (collapsed && collapsed->moves_dispersion()) return collapsed;
  }
  return nullptr;
}

// The updates that can stand in for a term's others.
struct Leaders {
  const Update* hyper = nullptr;
  const Update* scale = nullptr;
};

// They follow the term's sweep, which a move of the dispersion can partly stand in for.
Leaders add_ridge_updates(const Model& model, const int t, Schedule& schedule) {
  const Term& term = model.terms[t];
  const int sweep = count(schedule.steps) - 1;
  Leaders leaders;
  if (CollapsedUpdate::suits(model, term)) {
    Schedule::Step& step = add<CollapsedUpdate>(schedule, Timing::kLocal, model, t);
    step.stressed = true;
    leaders = {step.update.get(), step.update.get()};
    schedule.steps[sweep].leader = dispersion_leader(schedule);
    schedule.steps[sweep].led = Timing::kGlobal;
  }
  const HyperCoordinates all(model, term);
  const Timing timing = term.size() > 2000 ? Timing::kGlobal : Timing::kLocal;
  for (int k = all.nugget.begin; k < all.dispersions.end; ++k) {
    Schedule::Step& step = add<VarianceRatioUpdate>(schedule, timing, model, t, k);
    step.stressed = true;
    if (k == all.nugget.begin) step.leader = leaders.hyper;
    if (!leaders.scale && splits_on_ridge(model, term)) leaders.scale = step.update.get();
  }
  if (suits_exact_block(model, term)) {
    add<BlockUpdate>(schedule, Timing::kGlobal, model, t, Indices(), 1 + term.size() / 30)
        .leader = dispersion_leader(schedule);
  }
  return leaders;
}

void add_term_updates(const Model& model, const int t, const bool joint,
                      Schedule& schedule) {
  const Term& term = model.terms[t];
  const Structure* structure = &term.structure();
  const Timing sweep = is_coarse(model, term) ? Timing::kGlobal : Timing::kLocal;
  if (const auto* interaction = dynamic_cast<const Interaction*>(structure)) {
    add<InteractionUpdate>(schedule, sweep, model, t, *interaction);
  } else if (!term.has_basis()) {
    add<SiteUpdate>(schedule, joint ? Timing::kRare : sweep, model, t);
  }
  if (const auto* correlated = dynamic_cast<const Correlated*>(structure)) {
    add<CovarianceUpdate>(schedule, sweep, model, t, *correlated);
    add<CovarianceScaleUpdate>(schedule, Timing::kGlobal, model, t, *correlated);
    return;
  }
  if (structure->has_costly_shape()) {
    add<BlockUpdate>(schedule, Timing::kGlobal, model, t, Indices(), 1);
  }
  // Beside a block in every sweep, the variances' other moves cost little.
  const bool blocked = structure->is_mixture() &&
                       !StepsCoefficientUpdate::suits(model, term, joint_terms(model));
  const Timing scaling = blocked ? sweep : Timing::kGlobal;
  const Leaders leaders =
      suits_ridge(model, term) ? add_ridge_updates(model, t, schedule) : Leaders();
  const bool redrawn = joint && JointTerm::can_redraw(term);
  add<HyperUpdate>(schedule, redrawn ? Timing::kRare : sweep, model, t).leader =
      leaders.hyper;
  add<ScaleUpdate>(schedule, redrawn ? Timing::kRare : scaling, model, t,
                   ScaleUpdate::Part::kSmooth)
      .leader = leaders.scale;
  if (const auto* localised = dynamic_cast<const Localised*>(structure)) {
    add<EdgeUpdate>(schedule, Timing::kGlobal, model, t, *localised);
  }
  if (term.has_nugget() && structure->is_mixture()) {
    add<NuggetUpdate>(schedule, scaling, model, t);
  } else if (term.has_nugget()) {
    add<ScaleUpdate>(schedule, scaling, model, t, ScaleUpdate::Part::kNugget).leader =
        leaders.scale;
  }
}

// Where the drift suits, the blocks are spaced so as to take about a quarter of the time.
void add_steps_updates(const Model& model, const int t, const Steps& steps,
                       const Indices& joint, Schedule& schedule) {
  add<StepsCoefficientUpdate>(schedule, Timing::kGlobal, model, t, steps, joint);
  const bool drifts = StepsCoefficientUpdate::suits(model, model.terms[t], joint);
  const auto period = [&](const double cost) {
    return drifts ? static_cast<int>(std::ceil(cost)) : 1;
  };
  add<WeightUpdate>(schedule, Timing::kLocal, model, t, steps);
  add<BlockUpdate>(schedule, Timing::kLocal, model, t, Indices(),
                   period(steps.size() / 600.0));
  if (joint.empty()) return;
  add<BlockUpdate>(schedule, Timing::kGlobal, model, t, joint,
                   period(std::pow(count_directions(model, joint), 2) / 800));
}

// Where there are steps, the coefficients and the `joint` terms move with those. The
// usual update is then needed only to move them with other large terms.
void add_coefficient_updates(const Model& model, const Indices& joint,
                             Schedule& schedule) {
  int blocked = 0;
  for (const int t : model.terms_by_size()) {
    const auto* steps = dynamic_cast<const Steps*>(&model.terms[t].structure());
    if (steps == nullptr) continue;
    ++blocked;
    add_steps_updates(model, t, *steps, joint, schedule);
  }
  const bool needed = blocked != 1 || blocked + count(joint) < count(model.terms);
  add<CoefficientUpdate>(schedule, needed ? Timing::kGlobal : Timing::kRare, model,
                         needed ? joint : Indices());
}

bool is_correlated(const Term& term) {
  return dynamic_cast<const Correlated*>(&term.structure()) != nullptr;
}

// `terms` run from the largest, so a pair is first tried with the smaller as the coarse.
void add_trades(const Model& model, const Indices& terms, Schedule& schedule) {
  for (int second = 1; second < count(terms); ++second) {
    for (int first = 0; first < second; ++first) {
      if (is_correlated(model.terms[terms[first]]) ||
          is_correlated(model.terms[terms[second]])) {
        continue;
      }
      std::optional<Nesting> nesting = Nesting::find(model, terms[second], terms[first]);
      if (!nesting) nesting = Nesting::find(model, terms[first], terms[second]);
      if (nesting && NestedTermsUpdate::is_affordable(model, *nesting)) {
        add<NestedTermsUpdate>(schedule, Timing::kGlobal, model, *nesting);
      }
    }
  }
}

// Within-area exposure makes the first rounds' coefficients far out, and classes would
// fix that error in place, so they wait.
void add_class_updates(const Model& model, const int t, const int start,
                       Schedule& schedule, Rng& rng) {
  const int groups = model.terms[t].classes()->groups;
  const int used = start > 0 ? std::min(start, groups) : 1 + rng.index(groups);
  add<ClassUpdate>(schedule, Timing::kLocal, model, t, used).waits =
      model.within != nullptr;
  const Schedule::Step& jump = add<ClassJump>(schedule, Timing::kGlobal, model, t);
  schedule.jumps.push_back(static_cast<ModeJump*>(jump.update.get()));
  add<SplitMerge>(schedule, Timing::kGlobal, model, t);
  add<MixtureUpdate>(schedule, Timing::kGlobal, model, t).stressed = true;
  schedule.starts = std::max(schedule.starts, groups);
}

}  // namespace

Schedule make_schedule(const Model& model, const int start, Rng& rng) {
  Schedule schedule;
  const Indices terms = model.terms_by_size();
  const Indices joint = joint_terms(model);
  Indices apart;
  add_coefficient_updates(model, joint, schedule);
  for (const int t : terms) {
    const bool is_joint = std::find(joint.begin(), joint.end(), t) != joint.end();
    add_term_updates(model, t, is_joint, schedule);
    if (!is_joint) apart.push_back(t);
  }
  add_trades(model, apart, schedule);
  for (const int t : apart) {
    if (!model.within || model.terms[t].structure().is_constrained()) continue;
    add<WithinCoefficientUpdate>(schedule, Timing::kGlobal, model, t);
  }
  for (int k = 0; k < count(model.uncertain.pollutants); ++k) {
    add<TrueExposureUpdate>(schedule, Timing::kLocal, model, k);
    add<UncertainCoefficientUpdate>(schedule, Timing::kLocal, model, k).stressed = true;
  }
  if (model.likelihood->has_dispersion()) {
    add<DispersionUpdate>(schedule, Timing::kGlobal, model).leader =
        dispersion_leader(schedule);
  }
  if (model.likelihood->has_zeros()) add<ZeroUpdate>(schedule, Timing::kGlobal, model);

  // Hyperparameters mix more slowly than coefficients, and most slowly where two
  // sets of effects compete for each area.
  schedule.sweeps = 2;
  for (const int t : terms) {
    const Term& term = model.terms[t];
    if (term.classes()) add_class_updates(model, t, start, schedule, rng);
    const bool competes =
        is_coarse(model, term) && std::count(apart.begin(), apart.end(), t) > 0;
    const bool splits = term.has_nugget() && !splits_on_ridge(model, term);
    if (term.classes() || splits || competes) schedule.sweeps = 3;
  }
  // Most models have rare updates that they need for more than a safeguard.
  const auto is_plain = [&](const int t) { return suits_ridge(model, model.terms[t]); };
  if (terms.size() == 1 && is_plain(terms[0]) && !model.within) schedule.walk_period = 24;
  // A coefficient that bends eta runs away unless eta is linearised again after each
  // step.
  schedule.linearisations = model.within ? 8 : 0;
  return schedule;
}

}  // namespace lcar
