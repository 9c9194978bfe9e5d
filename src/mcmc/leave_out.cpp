#include "mcmc/leave_out.h"

#include <algorithm>

namespace lcar {
namespace {

Indices affordable_joint_terms(const Model& model, const Plan& plan) {
  const double operations =
      std::pow(count_directions(model, plan.joint), 2) * model.rows();
  return operations > plan.policy.leave_out_operations ? Indices() : plan.joint;
}

}  // namespace

LeaveOut::LeaveOut(const Model& model, const Plan& plan)
    : model_(model), joint_(affordable_joint_terms(model, plan)), dense_(model, joint_) {
  for (const Term& term : model.terms) {
    std::vector<bool>& alone = alone_.emplace_back(model.rows());
    if (term.has_basis() || term.structure().is_constrained()) continue;
    Indices rows(term.size());
    for (int i = 0; i < model.rows(); ++i)
      rows[term.node()[i]] += term.weight(i) != 0 ? 1 : 0;
    for (int i = 0; i < model.rows(); ++i) alone[i] = rows[term.node()[i]] == 1;
  }
}

// What a row's node can do to its eta, given the other rows. Under constraints the node
// moves along the projection of its own direction.
LeaveOut::Moments LeaveOut::moments(const int term, const TermState& effects,
                                    const Vector& slope, const Vector& weight) const {
  const Term& own = model_.terms[term];
  const Structure& structure = own.structure();
  const Vector diagonal = structure.diagonal(effects.precision);
  const double nugget = own.has_nugget() ? effects.hyper.nugget.value : 0;
  const Vector prior = (effects.hyper.smooth.value / diagonal.array() + nugget).inverse();
  Vector gap = -structure.multiply(effects.precision, effects.smooth);
  structure.project(gap);
  gap.array() /= diagonal.array();
  if (own.has_nugget()) gap -= effects.nugget;

  Vector node_slope = own.from_rows(slope);
  structure.project(node_slope);
  const Vector node_weight = structure.project_diagonal(own.node_weights(weight));
  const double kept = static_cast<double>(structure.dimension()) / structure.size();

  Moments result{Vector(model_.rows()), Vector(model_.rows())};
  for (int i = 0; i < model_.rows(); ++i) {
    const int j = own.node()[i];
    const double reach = kept * own.weight(i);
    const double variance = 1 / (prior[j] + (node_weight[j] - reach * reach * weight[i]));
    result.mean[i] =
        reach * variance * (prior[j] * gap[j] + (node_slope[j] - reach * slope[i]));
    result.variance[i] = reach * reach * variance;
  }
  return result;
}

LeaveOut::Moments LeaveOut::joint_moments(const State& state, const Tuning& tuning,
                                          const Vector& slope,
                                          const Vector& weight) const {
  const Index p = model_.x.cols();
  Matrix design(model_.rows(), dense_.directions());
  Matrix scratch;
  design.leftCols(p) = current_design(model_, state, tuning.x, scratch);
  dense_.fill_design(design);
  Quadratic all{design.transpose() * slope,
                design.transpose() * weight.asDiagonal() * design};
  dense_.add_priors(state, all);
  const DenseCholesky cholesky(all.precision);
  const Eigen::ArrayXd variance = cholesky.inverse_forms(design);
  const Eigen::ArrayXd left = (1 - weight.array() * variance).max(1e-12);
  const Eigen::ArrayXd mean = design * cholesky.solve(all.gradient);
  return {(mean - variance * slope.array()) / left, variance / left};
}

Vector LeaveOut::log_kernel(const State& state, const Tuning& tuning) const {
  const double strength = tuning.strength(state.extras);
  const Vector slope = strength * tuning.surrogate.gradient(state.eta);
  const Vector weight = strength * tuning.surrogate.weight;
  Moments own{Vector::Zero(model_.rows()), Vector::Zero(model_.rows())};
  Moments shared = own;
  // If this fails, single nodes are integrated out instead, which is as valid.
  if (!joint_.empty())
    Tally().attempt([&] { shared = joint_moments(state, tuning, slope, weight); });
  for (int t = 0; t < count(model_.terms); ++t) {
    if (model_.terms[t].has_basis()) continue;
    const bool is_joint = std::count(joint_.begin(), joint_.end(), t) > 0;
    const Moments term = moments(t, state.terms[t], slope, weight);
    for (int i = 0; i < model_.rows(); ++i) {
      if (alone_[t][i] && !is_joint) {
        own.mean[i] += term.mean[i];
        own.variance[i] += term.variance[i];
      } else if (term.variance[i] > shared.variance[i]) {
        shared.mean[i] = term.mean[i];
        shared.variance[i] = term.variance[i];
      }
    }
  }
  return state.log_kernel + log_mean_exp_quadratic(slope, weight, own.mean + shared.mean,
                                                   own.variance + shared.variance);
}

}  // namespace lcar
