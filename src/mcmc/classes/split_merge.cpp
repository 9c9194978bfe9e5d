#include "mcmc/classes/split_merge.h"

#include <algorithm>
#include <utility>

namespace lcar {
namespace {

Indices empty_classes(const Classes& classes) {
  Indices empty;
  for (int g = 0; g < count(classes.size); ++g) {
    if (classes.size[g] == 0) empty.push_back(g);
  }
  return empty;
}

}  // namespace

SplitMerge::SplitMerge(const Context& context, const int term)
    : TermUpdate(context, term),
      prior_(*term_.classes()),
      choose_delta_(prior_, term_.size()) {}

// This function and the next return the log-density of a part of the proposal. They draw
// that part, or else evaluate the value that is there.
//
// This one decides which `members` follow the second anchor. The logistic function is
// drawn without looking at the classes, so a split and its reverse share it.
double SplitMerge::divide(const Vector& total, const Edge anchors, const Indices& members,
                          const bool draw, Classes& split, Rng& rng) const {
  const double gap = total[anchors.to] - total[anchors.from];
  const double middle = total[anchors.from] + gap * rng.uniform();
  const double steepness =
      std::pow(200, rng.uniform()) / (gap + std::copysign(1e-12, gap));
  const int second = split.of[anchors.to];
  double log_density = 0;
  for (const int j : members) {
    if (j == anchors.from || j == anchors.to) continue;
    const double log_odds = steepness * (total[j] - middle);
    const double minority = std::exp(-std::abs(log_odds));
    if (draw && (rng.uniform() * (1 + minority) < 1) == (log_odds > 0))
      split.assign(j, second);
    const bool likelier = (split.of[j] == second) == (log_odds > 0);
    log_density -= std::log(1 + minority) + (likelier ? 0 : std::abs(log_odds));
  }
  return log_density;  // Of the division.
}

// This one places the intercepts of the `moving` classes, given the total effects. Their
// log prior is subtracted from its result.
double SplitMerge::place(const Precision& precision, const Indices& moving,
                         const double variance, const Vector& total, Classes& classes,
                         Rng* rng) const {
  const int size = count(moving);
  Vector others = classes.intercept;
  Matrix member(term_.size(), size);
  Matrix pull(term_.size(), size);
  for (int k = 0; k < size; ++k) {
    others[moving[k]] = 0;
    for (int j = 0; j < term_.size(); ++j)
      member(j, k) = classes.of[j] == moving[k] ? 1 : 0;
    pull.col(k) = term_.structure().multiply(precision, member.col(k)) / variance;
  }
  Matrix conditional = member.transpose().lazyProduct(pull);
  conditional.diagonal().array() += 1 / (prior_.sd * prior_.sd);
  const DenseCholesky cholesky(conditional);
  const Vector mean =
      cholesky.solve(pull.transpose() * (total - gather(others, classes.of)));
  Vector value = gather(classes.intercept, moving);
  if (rng != nullptr) value = mean + cholesky.colour(rng->normals(size));
  double log_density =
      (cholesky.log_det() - (value - mean).dot(conditional * (value - mean))) / 2;
  for (int k = 0; k < size; ++k) {
    classes.intercept[moving[k]] = value[k];
    log_density += std::log(prior_.sd) - prior_.log_intercept(value[k]);
  }
  return log_density;
}

// The log posterior of one side of the move. It leaves out the intercepts' prior, which
// place() has, and quadratic / variance, which is the same on both sides.
double SplitMerge::log_target(const Side& side) const {
  const Classes& classes = side.classes;
  return prior_.log_labels(classes.total_distance(prior_), term_.size(), classes.delta) +
         term_.log_prior(side.hyper.smooth, side.hyper.nugget) +
         term_.log_gaussian(side.hyper.smooth);
}

void SplitMerge::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  const Edge anchors{rng.index(term_.size()), rng.index(term_.size())};
  if (anchors.from == anchors.to) return;
  TermState& effects = state.terms[term_index_];
  const auto quadratic = [&](const Vector& u) {
    return u.dot(term_.structure().multiply(effects.precision, u));
  };
  const Side old{effects.classes, effects.smooth, effects.hyper,
                 quadratic(effects.smooth)};
  const Vector total = old.smooth + gather(old.classes.intercept, old.classes.of);
  const int first = old.classes.of[anchors.from];
  int second = old.classes.of[anchors.to];
  const bool splits = first == second;
  Indices members;
  for (int j = 0; j < term_.size(); ++j) {
    if (old.classes.of[j] == first || old.classes.of[j] == second) members.push_back(j);
  }

  // log_ratio gathers the density of the reverse proposal, less that of the forward one.
  Side next = old;
  Classes back = old.classes;
  const Indices empty = empty_classes(old.classes);
  double log_ratio = 0;
  if (splits) {
    if (empty.empty()) return refuse();
    second = empty[rng.index(count(empty))];
    next.classes.assign(anchors.to, second);
    log_ratio +=
        std::log(count(empty)) - divide(total, anchors, members, true, next.classes, rng);
  } else {
    log_ratio +=
        divide(total, anchors, members, false, back, rng) - std::log(count(empty) + 1);
    for (const int j : members) next.classes.assign(j, first);
    next.classes.intercept[second] = prior_.sd * rng.normal();
  }
  const Indices both{first, second};
  const Indices one{first};
  log_ratio -= place(effects.precision, splits ? both : one, old.hyper.smooth.value,
                     total, next.classes, &rng);
  log_ratio -= choose_delta_(next.classes, &rng);
  next.smooth = total - gather(next.classes.intercept, next.classes.of);
  next.hyper.smooth = Variance::from_value(old.hyper.smooth.value *
                                           quadratic(next.smooth) / old.quadratic);
  log_ratio += place(effects.precision, splits ? one : both, next.hyper.smooth.value,
                     total, back, nullptr);
  log_ratio += choose_delta_(back, nullptr);

  if (!accept(log_ratio + log_target(next) - log_target(old), rng)) return;
  effects.classes = std::move(next.classes);
  effects.smooth = std::move(next.smooth);
  effects.hyper = std::move(next.hyper);
}

}  // namespace lcar
