#include "mcmc/edges/edge_update.h"

#include <algorithm>
#include <cmath>

namespace lcar {
namespace {

// Two effects whose log-density is linear' x - x' L L' x / 2, with L lower triangular.
class GaussianPair {
 public:
  GaussianPair(const Eigen::Array2d& diagonal, const double cross,
               const Eigen::Array2d& linear)
      : root_(Eigen::Array2d(diagonal[0], diagonal[1] - cross * cross / diagonal[0])
                  .sqrt()),
        inverse_(root_.inverse()),
        below_(cross * inverse_[0]),
        centre_(linear[0] * inverse_[0], 0) {
    centre_[1] = (linear[1] - below_ * centre_[0]) * inverse_[1];
  }

  // The log of the density's integral, over that of `other`.
  double log_integral_over(const GaussianPair& other) const {
    return (centre_.square() - other.centre_.square()).sum() / 2 +
           std::log(other.root_.prod() * inverse_.prod());
  }

  // Moves a draw from `other` to the draw from this that has the same standard form.
  void take_from(const GaussianPair& other, double& x, double& y) const {
    const Eigen::Array2d scaled = other.root_ * Eigen::Array2d(x, y) +
                                  Eigen::Array2d(other.below_ * y, 0) - other.centre_ +
                                  centre_;
    y = scaled[1] * inverse_[1];
    x = (scaled[0] - below_ * y) * inverse_[0];
  }

 private:
  Eigen::Array2d root_;  // L's diagonal.
  Eigen::Array2d inverse_;
  double below_;
  Eigen::Array2d centre_;  // L' times the mean.
};

}  // namespace

void EdgeUpdate::tune() {
  weight_ = term_.node_weights(tuning_->surrogate.weight);
  log_weight_.resize(structure_.candidates());
}

// Removes or restores edge e in moved_, and returns the log-weight that removal gains.
[[gnu::flatten]] double EdgeUpdate::cross(const int e, const bool removing,
                                          const double precision) {
  const auto [k, j] = structure_.edge(e);
  const Eigen::Array2d weight(weight_[k], weight_[j]);
  const Eigen::Array2d linear(linear_[k], linear_[j]);
  const auto posterior = [&](const PairPrior& prior) {
    return GaussianPair(weight + precision * prior.diagonal, precision * prior.cross,
                        linear + precision * prior.pull);
  };
  const std::array<PairPrior, 2> priors = structure_.pair_priors(e, moved_);
  const GaussianPair with = posterior(priors[0]);
  const GaussianPair without = posterior(priors[1]);
  (removing ? without : with).take_from(removing ? with : without, moved_[k], moved_[j]);
  return without.log_integral_over(with) +
         precision * (priors[1].constant - priors[0].constant) +
         (structure_.log_det_at(e + 1) - structure_.log_det_at(e)) / 2;
}

// Follows the path from the current effects, setting moved_ and log_weight_.
void EdgeUpdate::travel(const TermState& effects, const int from, const int to) {
  const double precision = 1 / effects.hyper.smooth.value;
  moved_ = effects.smooth;
  log_weight_[from] = 0;
  for (int e = from; e < to; ++e) {
    log_weight_[e + 1] = log_weight_[e] + cross(e, true, precision);
  }
  for (int e = from - 1; e >= to; --e) {
    log_weight_[e] = log_weight_[e + 1] - cross(e, false, precision);
  }
}

void EdgeUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  linear_ = term_.from_rows(tuning_->surrogate.gradient(state.eta)) +
            weight_.cwiseProduct(effects.smooth);

  const int now = structure_.removed(effects.hyper.shape[0]);
  // The long stretches cross between modes.
  const int length = std::max(structure_.candidates() / (rng.index(4) == 0 ? 8 : 24), 16);
  const int first = now - rng.index(length);
  const Range stretch{std::max(first, 0),
                      std::min(first + length, structure_.candidates())};
  travel(effects, now, stretch.begin);
  travel(effects, now, stretch.end - 1);
  const int chosen = stretch.begin + rng.categorical(part(log_weight_, stretch));
  travel(effects, now, chosen);

  const Change change{term_.to_rows(moved_ - effects.smooth), {}};
  if (!accept(change, 0, state, rng)) return;
  effects.smooth.swap(moved_);
  effects.hyper.shape[0] = structure_.with_removed(effects.hyper.shape[0], chosen);
  structure_.assemble(effects.hyper.shape, effects.precision);
}

}  // namespace lcar
