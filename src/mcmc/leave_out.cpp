#include "mcmc/leave_out.h"

#include <algorithm>
#include <cstdint>
#include <unordered_map>

#include "math/ordering.h"

namespace lcar {
namespace {

bool has_dense_part(const Model& model, const Plan& plan) {
  const int directions = count_directions(model, plan.joint);
  const bool is_constrained =
      std::any_of(model.terms.begin(), model.terms.end(),
                  [](const Term& term) { return term.structure().is_constrained(); });
  return directions > 0 && (is_constrained || !plan.joint.empty()) &&
         std::pow(directions, 2) * model.rows() <= plan.policy.leave_out_operations;
}

// A unit step of a row's node moves each row that is in one of its groups by that group's
// share, times its own weight. These groups are by row.
std::vector<Grouping> row_groupings(const Term& term) {
  std::vector<Grouping> result{{1, term.node()}};
  for (const Grouping& own : term.structure().centring()) {
    result.push_back({own.share, gather(own.group, term.node())});
  }
  return result;
}

// For each row, the surrogate's precision between steps of its nodes in two terms.
Vector cross_precision(const Term& one, const Term& other, Vector weight) {
  for (int i = 0; i < count(weight); ++i) weight[i] *= one.weight(i) * other.weight(i);
  Vector result = Vector::Zero(weight.size());
  const std::vector<Grouping> others = row_groupings(other);
  for (const Grouping& first : row_groupings(one)) {
    for (const Grouping& second : others) {
      const auto key = [&](const int i) {
        return std::int64_t{first.group[i]} * other.size() + second.group[i];
      };
      std::unordered_map<std::int64_t, double> sums;
      for (int i = 0; i < count(weight); ++i) sums[key(i)] += weight[i];
      for (int i = 0; i < count(weight); ++i) {
        result[i] += first.share * second.share * sums[key(i)];
      }
    }
  }
  return result;
}

}  // namespace

LeaveOut::LeaveOut(const Model& model, const Plan& plan)
    : model_(model),
      has_dense_(has_dense_part(model, plan)),
      dense_(model, has_dense_ ? plan.joint : Indices()) {
  constexpr int kMostSlots = 6;
  for (const int t : model.terms_by_size()) {
    const bool is_dense =
        has_dense_ && std::count(plan.joint.begin(), plan.joint.end(), t) > 0;
    if (is_dense || model.terms[t].has_basis()) continue;
    terms_.push_back(t);
    starts_.push_back(starts_.back() + model.terms[t].size());
  }
  Indices used(model.rows());
  for (int k = 0; k < count(terms_); ++k) {
    const Term& term = model.terms[terms_[k]];
    const double kept = static_cast<double>(term.structure().dimension()) / term.size();
    Indices& slot = slot_of_.emplace_back(model.rows(), -1);
    for (int i = 0; i < model.rows(); ++i) {
      if (term.weight(i) == 0 || used[i] == kMostSlots) continue;
      slot[i] = used[i]++;
      if (slot[i] == count(slots_)) {
        slots_.push_back(
            {Indices(model.rows(), starts_.back()), Rows::Zero(model.rows()), {}});
      }
      slots_[slot[i]].node[i] = starts_[k] + term.node()[i];
      slots_[slot[i]].reach[i] = kept * term.weight(i);
    }
  }
}

void LeaveOut::weigh(const Vector& weight) {
  for (int s = 0; s < count(slots_); ++s) {
    slots_[s].cross.assign(s + 1, Rows::Zero(model_.rows()));
  }
  for (int k = 0; k < count(terms_); ++k) {
    for (int l = 0; l <= k; ++l) {
      Vector cross;
      for (int i = 0; i < model_.rows(); ++i) {
        if (slot_of_[k][i] < 0 || slot_of_[l][i] < 0) continue;
        if (cross.size() == 0) {
          cross =
              cross_precision(model_.terms[terms_[k]], model_.terms[terms_[l]], weight);
        }
        slots_[slot_of_[k][i]].cross[slot_of_[l][i]][i] = cross[i];
      }
    }
  }
}

// A node's structured and independent effects move as one.
std::vector<LeaveOut::Step> LeaveOut::node_steps(const State& state, const Vector& slope,
                                                 const double strength) const {
  Vector prior = Vector::Ones(starts_.back() + 1);
  Vector gradient = Vector::Zero(prior.size());
  for (int k = 0; k < count(terms_); ++k) {
    const Term& term = model_.terms[terms_[k]];
    const TermState& effects = state.terms[terms_[k]];
    const Structure& structure = term.structure();
    const Vector diagonal = structure.diagonal(effects.precision);
    const double nugget = term.nugget_variance(effects.hyper);
    Vector gap = -structure.multiply(effects.precision, effects.smooth);
    structure.project(gap);
    gap.array() /= diagonal.array();
    if (term.has_nugget()) gap -= effects.nugget;
    Vector node_slope = term.from_rows(slope);
    structure.project(node_slope);
    part(prior, nodes_of(k)) =
        (effects.hyper.smooth.value / diagonal.array() + nugget).inverse();
    part(gradient, nodes_of(k)) = part(prior, nodes_of(k)).cwiseProduct(gap) + node_slope;
  }
  std::vector<Step> steps;
  for (const Slot& slot : slots_) {
    Step& step = steps.emplace_back(Step{slot.reach, gather(gradient, slot.node),
                                         gather(prior, slot.node), slot.cross});
    for (Rows& precision : step.precision) precision *= strength;
    step.precision.back() += step.prior;
  }
  return steps;
}

// Leaves the `steps` as they are with the dense directions integrated out.
LeaveOut::Moments LeaveOut::integrate_dense(const State& state, const Tuning& tuning,
                                            const Vector& slope, const Vector& weight,
                                            std::vector<Step>& steps) const {
  Matrix design(model_.rows(), dense_.directions());
  Matrix scratch;
  design.leftCols(model_.x.cols()) = current_design(model_, state, tuning.x, scratch);
  dense_.fill_design(design);
  Quadratic all{design.transpose() * slope,
                design.transpose() * weight.asDiagonal() * design};
  dense_.add_priors(state, all);
  const Matrix root = DenseCholesky(all.precision).inverse_root();
  const Matrix white = design * root;
  const Vector centre = root.transpose() * all.gradient;

  Matrix by_node = Matrix::Zero(starts_.back() + 1, white.cols());
  for (int k = 0; k < count(terms_); ++k) {
    const Term& term = model_.terms[terms_[k]];
    for (Index d = 0; d < white.cols(); ++d) {
      Vector sums = term.from_rows(weight.cwiseProduct(white.col(d)));
      term.structure().project(sums);
      by_node.col(d).segment(starts_[k], term.size()) = sums;
    }
  }
  std::vector<Matrix> links;
  for (int s = 0; s < count(slots_); ++s) {
    links.push_back(gather_rows(by_node, slots_[s].node));
    const auto with = [&](const Matrix& other) -> Rows {
      return links[s].cwiseProduct(other).rowwise().sum();
    };
    steps[s].reach -= with(white);
    steps[s].gradient -= Vector(links[s] * centre).array();
    for (int r = 0; r <= s; ++r) steps[s].precision[r] -= with(links[r]);
  }
  return {Vector(white * centre), white.rowwise().squaredNorm()};
}

Vector LeaveOut::log_kernel(const State& state, const Tuning& tuning) {
  if (slots_.empty() && !has_dense_) return state.log_kernel;
  if (!slots_.empty() && slots_[0].cross.empty()) weigh(tuning.surrogate.weight);
  const double strength = tuning.strength(state.extras);
  const Vector slope = strength * tuning.surrogate.gradient(state.eta);
  const Vector weight = strength * tuning.surrogate.weight;
  std::vector<Step> steps = node_steps(state, slope, strength);
  Moments change{Rows::Zero(model_.rows()), Rows::Zero(model_.rows())};
  // If this fails, the nodes alone are integrated out, which is as valid.
  if (has_dense_) {
    Tally().attempt(
        [&] { change = integrate_dense(state, tuning, slope, weight, steps); });
  }
  // Gaussian elimination, for all the rows at once.
  for (int s = 0; s < count(steps); ++s) {
    const Step& step = steps[s];
    const Rows variance = step.precision[s].max(step.prior).inverse();
    change.mean += step.reach * variance * step.gradient;
    change.variance += step.reach.square() * variance;
    for (int later = s + 1; later < count(steps); ++later) {
      const Rows share = steps[later].precision[s] * variance;
      steps[later].reach -= share * step.reach;
      steps[later].gradient -= share * step.gradient;
      for (int r = s + 1; r <= later; ++r) {
        steps[later].precision[r] -= share * steps[r].precision[s];
      }
    }
  }
  // So far the row's own surrogate has counted, and it is now taken out.
  const Rows left = (1 - weight.array() * change.variance).max(1e-12);
  return state.log_kernel +
         log_mean_exp_quadratic(slope, weight,
                                (change.mean - change.variance * slope.array()) / left,
                                change.variance / left);
}

}  // namespace lcar
