#include "mcmc/classes/class_update.h"

#include <algorithm>

#include "math/slice.h"
#include "mcmc/classes/class_proposals.h"

namespace lcar {

ClassUpdate::ClassUpdate(const Context& context, const int term)
    : TermUpdate(context, term),
      prior_(*term_.classes()),
      start_classes_(context.start > 0 ? std::min(context.start, prior_.groups)
                                       : 1 + context.rng.index(prior_.groups)),
      sorted_(model_, term_) {}

void ClassUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kStart) return disperse(state, rng);
  Classes& classes = state.terms[term_index_].classes;
  update_delta(classes, rng);
  update_nodes(state, rng);
  const bool centred = classes.occupied() == 1 || rng.uniform() < 0.5;
  for (int g = 0; g < prior_.groups; ++g) {
    if (classes.size[g] > 0) update_intercept(state, g, centred, rng);
  }
  shift_level(state, rng);
  update_empty(classes, rng);
}

// Sorts the effects into classes by k-means, leaving eta as it is.
void ClassUpdate::disperse(State& state, Rng& rng) const {
  constexpr int kRounds = 10;
  Classes& classes = state.terms[term_index_].classes;
  Vector& smooth = state.terms[term_index_].smooth;
  if (!classes.of.empty()) smooth += gather(classes.intercept, classes.of);
  const int first = (prior_.groups - start_classes_) / 2;
  const double width = (smooth.maxCoeff() - smooth.minCoeff() + 1e-3) / start_classes_;
  classes = {smooth.minCoeff() +
                 width * (Vector::LinSpaced(prior_.groups, 0, prior_.groups - 1).array() +
                          (0.5 - first)),
             Indices(prior_.groups), Indices(term_.size())};
  classes.size.front() = term_.size();
  for (int round = 0; round < kRounds; ++round) {
    for (int j = 0; j < term_.size(); ++j) {
      int nearest = 0;
      (classes.intercept.segment(first, start_classes_).array() - smooth[j])
          .abs()
          .minCoeff(&nearest);
      classes.assign(j, first + nearest);
    }
    const Vector sums = sum_by(smooth, classes.of, prior_.groups);
    for (int g = 0; g < prior_.groups; ++g) {
      if (classes.size[g] > 0) classes.intercept[g] = sums[g] / classes.size[g];
    }
  }
  smooth -= gather(classes.intercept, classes.of);
  DeltaProposal(prior_, term_.size())(classes, &rng);
}

void ClassUpdate::update_nodes(State& state, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const ClassConditional conditional(term_, tuning_->surrogate, state.eta, effects);
  sorted_.visit(state, [&](Vector& eta, Vector& log_kernel) {
    const Sweep sweep{effects, eta, log_kernel, state.extras, Proposal::kSurrogate, rng};
    Vector log_weight;
    for (int j = 0; j < term_.size(); ++j) {
      const double share = conditional(j, log_weight);
      const int to = rng.categorical(log_weight);
      if (to != effects.classes.of[j]) move_node(sweep, j, to, share);
    }
  });
}

void ClassUpdate::move_node(const Sweep& sweep, const int node, const int to,
                            const double share) {
  Classes& classes = sweep.effects.classes;
  const double gap = classes.intercept[to] - classes.intercept[classes.of[node]];
  const double step = share * gap;
  const Range rows = sorted_.of({node, node + 1});
  const Surrogate& surrogate = sorted_.surrogate;
  Vector eta = part(sweep.eta, rows);
  double expected = 0;
  for (int i = rows.begin; i < rows.end; ++i) {
    const double change = step * sorted_.weight_of(i);
    eta[i - rows.begin] += change;
    expected += change *
                (surrogate.linear[i] - surrogate.weight[i] * (sweep.eta[i] + change / 2));
  }
  Vector log_kernel(rows.size());
  sorted_.likelihood->log_kernel(rows.begin, eta, sweep.extras, log_kernel);
  if (!accept((log_kernel - part(sweep.log_kernel, rows)).sum() - expected, sweep.rng))
    return;
  part(sweep.eta, rows) = eta;
  part(sweep.log_kernel, rows) = log_kernel;
  sweep.effects.smooth[node] += step - gap;
  classes.assign(node, to);
}

// The change in the labels' log prior if class g takes this intercept.
double ClassUpdate::relabelling(const Classes& classes, const int g,
                                const double intercept) const {
  Classes moved{classes.intercept, classes.size, {}, classes.delta};
  moved.intercept[g] = intercept;
  return classes.delta * (classes.total_distance(prior_) - moved.total_distance(prior_));
}

// A Gaussian draw, holding eta fixed if `centred` and the smooth effects otherwise.
void ClassUpdate::update_intercept(State& state, const int g, const bool centred,
                                   Rng& rng) {
  Classes& classes = state.terms[term_index_].classes;
  TermState& effects = state.terms[term_index_];
  Vector member(term_.size());
  for (int j = 0; j < term_.size(); ++j) member[j] = classes.of[j] == g ? 1 : 0;
  double precision = 1 / (prior_.sd * prior_.sd);
  double slope = -precision * classes.intercept[g];
  if (centred) {
    const Vector pull = term_.structure().multiply(effects.precision, member);
    slope += pull.dot(effects.smooth) / effects.hyper.smooth.value;
    precision += pull.dot(member) / effects.hyper.smooth.value;
  } else {
    slope += term_.to_rows(member).dot(tuning_->surrogate.gradient(state.eta));
    precision += member.dot(sorted_.node_weight);
  }
  const double step = (slope + rng.normal() * std::sqrt(precision)) / precision;
  const double log_ratio = relabelling(classes, g, classes.intercept[g] + step);
  if (centred) {
    if (!accept(log_ratio, rng)) return;
    effects.smooth -= step * member;
  } else if (!accept(Change{step * term_.to_rows(member), {}}, log_ratio, state, rng)) {
    return;
  }
  classes.intercept[g] += step;
}

// Redraws each empty class from the prior. It may pass others, which moves their labels.
void ClassUpdate::update_empty(Classes& classes, Rng& rng) const {
  for (int g = 0; g < prior_.groups; ++g) {
    if (classes.size[g] > 0) continue;
    const double intercept = prior_.sd * rng.normal();
    if (rng.accept(relabelling(classes, g, intercept))) classes.intercept[g] = intercept;
  }
}

// Moves all the intercepts against the model's own, which only their priors can tell
// apart.
void ClassUpdate::shift_level(State& state, Rng& rng) const {
  if (!term_.has_level()) return;
  const Vector& level = term_.level();
  const double each = 1 / (prior_.sd * prior_.sd);
  const double slope = -each * state.terms[term_index_].classes.intercept.sum() -
                       level.dot(model_.prior.gradient(state.beta));
  const double precision =
      each * prior_.groups + level.dot(model_.prior.precision * level);
  const double step = (slope + rng.normal() * std::sqrt(precision)) / precision;
  state.terms[term_index_].classes.intercept.array() += step;
  state.beta -= step * level;
}

void ClassUpdate::update_delta(Classes& classes, Rng& rng) const {
  const double total = classes.total_distance(prior_);
  const auto log_density = [&](const double share) {
    return prior_.log_labels(total, term_.size(), share * prior_.max_delta);
  };
  classes.delta =
      prior_.max_delta * slice_unit(log_density, classes.delta / prior_.max_delta, rng);
}

}  // namespace lcar
