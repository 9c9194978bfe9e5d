#include "mcmc/classes/mixture_update.h"

#include <limits>
#include <utility>

namespace lcar {

MixtureUpdate::MixtureUpdate(const Context& context, const int term)
    : TermUpdate(context, term),
      prior_(*term_.classes()),
      degree_(std::max(degrees(term_.structure().layout().graph).mean() - 1, 0.0)),
      labels_(term_) {}

// Takes `variance` from a typical node's variance given its neighbours, and roughly keeps
// the node's covariance with them.
double MixtureUpdate::take_variance(const double variance, Hyper& hyper) const {
  double& rho = hyper.shape[0];
  const double diagonal = 1 + degree_ * rho;
  const double share = 1 - variance * diagonal / hyper.smooth.value;
  const double pull = rho / diagonal / share;
  const double next = 1 / (1 - degree_ * pull);
  rho = pull * next;
  if (!(share > 0 && rho > 0 && rho < 1)) return -std::numeric_limits<double>::infinity();
  hyper.smooth = Variance::from_value(hyper.smooth.value * share * next / diagonal);
  return 2 * std::log(next / diagonal / share);
}

// Steps are of many sizes, since a class may hold half the map or nothing.
double MixtureUpdate::perturb(TermState& effects, Rng& rng) const {
  enum Move { kDeltaAndSpread, kDelta, kSpread, kOneIntercept };
  Classes& classes = effects.classes;
  const ClassShares before(prior_, classes);
  const int move = std::min(rng.index(5), static_cast<int>(kOneIntercept));
  const double step = rng.jump() * std::pow(0.15, rng.uniform());
  double log_ratio = 0;
  if (move == kOneIntercept) {
    classes.intercept[rng.index(prior_.groups)] += prior_.sd * step * std::abs(step);
  } else if (move != kSpread) {
    classes.delta *= std::exp(step);
    log_ratio += step;
  }
  const ClassShares after(prior_, classes);
  const double spread = move == kDeltaAndSpread
                            ? std::sqrt(before.variance / after.variance)
                        : move == kSpread ? std::exp(step / 2)
                                          : 1;
  if (!(classes.delta < prior_.max_delta && std::abs(std::log(spread)) < 5)) {
    return -std::numeric_limits<double>::infinity();
  }
  classes.intercept = before.mean + spread * (classes.intercept.array() - after.mean);
  log_ratio += (prior_.groups - 1) * std::log(spread);
  if (move == kDeltaAndSpread || rng.index(4) == 0) return log_ratio;
  return log_ratio +
         take_variance(spread * spread * after.variance - before.variance, effects.hyper);
}

double MixtureUpdate::log_weight(const Vector& total, TermState& effects, Rng* rng) {
  const double log_proposal = labels_(total, effects, rng);
  const Classes& classes = effects.classes;
  return prior_.log_labels(classes.total_distance(prior_), term_.size(), classes.delta) +
         prior_.log_intercept(classes.intercept.norm()) +
         term_.log_density(effects.hyper, effects.smooth, effects.nugget, statistics_) -
         log_proposal;
}

// Many steps are worth their cost only where many nodes could be in another class.
void MixtureUpdate::tune() {
  steps_ = 4 * overlaps_ > calls_ ? 48 : 8;
  calls_ = overlaps_ = 0;
}

void MixtureUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const Vector total = effects.total();
  const Indices before = effects.classes.of;
  double current = log_weight(total, effects, nullptr);
  for (int step = 0; step < steps_; ++step) {
    proposed_.classes = effects.classes;
    proposed_.hyper = effects.hyper;
    const double log_ratio = perturb(proposed_, rng);
    if (!std::isfinite(log_ratio)) {
      refuse();
      continue;
    }
    term_.structure().assemble(proposed_.hyper.shape, proposed_.precision);
    const double next = log_weight(total, proposed_, &rng);
    if (!accept(log_ratio + next - current, rng)) continue;
    std::swap(effects, proposed_);
    current = next;
  }
  int changed = 0;
  for (int j = 0; j < term_.size(); ++j) changed += before[j] != effects.classes.of[j];
  ++calls_;
  overlaps_ += changed > policy_.overlap_nodes ? 1 : 0;
}

}  // namespace lcar
