#include "mcmc/suitability.h"

#include <algorithm>
#include <set>
#include <stdexcept>

#include "math/sparse_cholesky.h"
#include "mcmc/effects/gap_update.h"
#include "mcmc/shared/joint_term.h"
#include "mcmc/variances/ratio_curve.h"

namespace lcar {

namespace {

// The sum over a term's nodes of their likelihoods' squared skewness. A Gaussian proposal
// for all of them at once is often accepted if this is about 1 or less.
double total_skewness(const Model& model, const Term& term) {
  constexpr double kStep = 0.01;
  const Likelihood& likelihood = *model.likelihood;
  const auto weight_at = [&](const double step) {
    const Extras extras = likelihood.extras(0.01 * likelihood.typical_variance());
    return likelihood.derivatives(likelihood.start().array() + step, extras).weight;
  };
  const Vector weight = weight_at(0);
  Vector third = (weight_at(kStep) - weight) / kStep;
  for (int i = 0; i < model.rows(); ++i) third[i] *= term.weight(i);
  const Eigen::ArrayXd information = term.node_weights(weight);
  return (information > 0)
      .select(term.node_weights(third).array().square() / information.cube(), 0)
      .sum();
}

int count_links(const std::vector<Edge>& entries) {
  std::set<std::pair<int, int>> links;
  for (const auto& [i, j] : entries) links.insert(std::minmax(i, j));
  return count(links);
}

}  // namespace

Suitability::Suitability(const Model& model, const Policy& policy)
    : model_(model), policy_(policy) {
  const Indices slope_terms = model.exposure->slope_terms();
  for (const int t : model.terms_by_size()) {
    if (std::count(slope_terms.begin(), slope_terms.end(), t) > 0) continue;
    if (suits_joint(model.terms[t])) joint_.push_back(t);
  }
}

// Each of a joint term's nodes costs a pass over the rows.
bool Suitability::suits_joint(const Term& term) const {
  if (term.has_basis()) return !term.repeats_basis();
  const Structure& structure = term.structure();
  if (term.has_nugget() || structure.shape_count() > 0 || structure.is_constrained() ||
      structure.is_mixture()) {
    return false;
  }
  return JointTerm::can_redraw(term, policy_) &&
         policy_.joint_rows_per_node * term.size() <= model_.rows() &&
         static_cast<double>(term.size()) * model_.rows() <= policy_.joint_cells &&
         total_skewness(model_, term) < policy_.joint_skewness;
}

bool Suitability::is_joint(const int term) const {
  return std::find(joint_.begin(), joint_.end(), term) != joint_.end();
}

bool Suitability::is_coarse(const Term& term) const {
  const Term& largest = model_.terms[model_.terms_by_size().front()];
  return !term.classes() && policy_.coarse_ratio * term.size() < largest.size();
}

bool Suitability::is_plain(const Term& term) {
  return !term.has_basis() && !term.classes() && !term.structure().is_mixture() &&
         !term.structure().is_constrained() && !term.has_fixed_variance();
}

bool Suitability::is_dominant(const Term& term) const {
  int others = 0;
  for (const Term& each : model_.terms) others += &each == &term ? 0 : each.size();
  return policy_.dominant_ratio * others <= term.size() && has_fixed_design(model_) &&
         is_plain(term);
}

bool Suitability::has_one_plain_term() const {
  return model_.terms.size() == 1 && is_plain(model_.terms[0]) &&
         model_.exposure->is_linear() &&
         (has_fixed_design(model_) || model_.exposure->has_sources());
}

bool Suitability::ratio_suffices(const Term& term) const {
  return term.has_nugget() && is_dominant(term) && model_.exposure->is_linear();
}

bool Suitability::trades_noise(const Term& term) const {
  return term.has_nugget() && term.structure().series_length() == 0 &&
         !term.structure().is_constrained() && model_.likelihood->has_dispersion() &&
         model_.response.groups == 1 && model_.rows() <= term.size() &&
         has_fixed_design(model_) && model_.exposure->is_linear();
}

bool Suitability::can_collapse(const Term& term) const {
  const bool has_noise =
      term.has_nugget() || (model_.likelihood->has_dispersion() &&
                            model_.response.groups == 1 && term.is_by_row());
  return has_noise && term.size() <= policy_.collapsed_nodes &&
         Spectrum::cost(term.structure()) <= policy_.collapsed_operations &&
         Spectrum::exists(term.structure());
}

bool Suitability::has_exact_block(const Term& term) const {
  const int edges = count(term.structure().layout().graph.edges);
  return model_.likelihood->distribution().is_quadratic() &&
         term.size() <= policy_.exact_block_nodes &&
         edges <= policy_.exact_block_edges_per_node * term.size() &&
         HyperCoordinates(model_, term).shapes.size() > 0;
}

bool Suitability::has_rare_counts(const Term& term) const {
  const Structure& structure = term.structure();
  const Likelihood& likelihood = *model_.likelihood;
  if (term.size() < policy_.rare_nodes || structure.shape_count() == 0 ||
      !Spectrum::exists(structure) || likelihood.distribution().is_quadratic()) {
    return false;
  }
  const Derivatives at =
      likelihood.derivatives(likelihood.start(), likelihood.extras(1e-3));
  return term.node_weights(at.weight).mean() < policy_.rare_cases;
}

bool Suitability::steps_make_way(const Term& term) const {
  const double pairs = std::pow(count_directions(model_, joint_), 2);
  return has_fixed_design(model_) &&
         term.size() >=
             std::max(policy_.steps_nodes, policy_.steps_nodes_per_pair * pairs);
}

bool Suitability::leaves_to_steps(const Term& term) const {
  return term.has_basis() && term.structure().candidates() > 0 &&
         static_cast<double>(term.size()) * model_.rows() > policy_.surface_cells;
}

int Suitability::partner(const int term) const {
  const Term& surface = model_.terms[term];
  const int periods = surface.structure().series_length();
  for (int t = 0; t < count(model_.terms); ++t) {
    const Term& other = model_.terms[t];
    bool matches = !other.has_basis() && other.structure().series_length() == periods &&
                   other.size() == periods * surface.basis().rows();
    for (int i = 0; matches && i < model_.rows(); ++i) {
      matches = other.node()[i] == other.mapped()[surface.node()[i]] &&
                other.weight(i) == surface.weight(i);
    }
    if (matches) return t;
  }
  throw std::invalid_argument(surface.name() + " needs a field on the same cells.");
}

int Suitability::gap_period(const Term& term) const {
  if (term.structure().repeated_map() == nullptr) return 0;
  const Gaps gaps(term);
  if (count(gaps.nodes) < std::max(policy_.gap_nodes, 1.0)) return 0;
  const FactorCost factor =
      factor_cost(count(gaps.nodes), gaps.entries, policy_.gap_entries);
  if (factor.entries > policy_.gap_entries) return 0;
  const double cost = 8.0 * gaps.turns.back() + 6 * factor.entries + factor.operations;
  return round_up(cost / (policy_.gap_budget * term.size()));
}

int Suitability::nested_period(const Nesting& nesting) const {
  const int size = model_.terms[nesting.coarse].size();
  if (size > policy_.nested_sparse_nodes) return 0;
  const std::vector<Edge> entries = nesting.entries(model_).all;
  if (size > policy_.nested_nodes &&
      count_links(entries) > policy_.nested_links_per_node * size) {
    return 0;
  }
  // The cost and the budget are roughly in nanoseconds.
  const FactorCost factor = factor_cost(size, entries, std::pow(size, 2));
  const auto rank = static_cast<double>(nesting.low_rank(model_).span.cols());
  const double cost =
      10.0 * count(entries) + 6 * factor.entries * (2 + rank) + factor.operations;
  // The nearer the two terms are in size, the more their variances need this update.
  const double budget = policy_.nested_budget * model_.rows() * count(model_.terms) *
                        size / model_.terms[nesting.fine].size();
  return round_up(cost / std::max(budget, policy_.nested_least_budget * model_.rows()));
}

}  // namespace lcar
