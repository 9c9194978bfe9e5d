#include "mcmc/classes/class_proposals.h"

#include "math/log_sum.h"

namespace lcar {
namespace {

constexpr int kCells = 128;

}  // namespace

ClassConditional::ClassConditional(const Term& term, const Surrogate& surrogate,
                                   const Vector& eta, const TermState& effects)
    : structure_(term.structure()),
      effects_(effects),
      log_prior_(term.classes()->groups),
      slope_(term.from_rows(surrogate.gradient(eta))),
      weight_(term.node_weights(surrogate.weight)) {
  const Indices labels = effects.classes.labels();
  for (int g = 0; g < count(labels); ++g) {
    log_prior_[g] = -effects.classes.delta * term.classes()->distance(labels[g]);
  }
}

double ClassConditional::operator()(const int node, Vector& log_weight) const {
  const TermState& effects = effects_;
  const Classes& classes = effects.classes;
  const double diagonal = effects.precision.diagonal[node];
  const double weight = weight_[node];
  const double share = diagonal / (diagonal + weight * effects.hyper.smooth.value);
  const double mean = effects.precision.coupling *
                      structure_.layout().sum_neighbours(effects.smooth, node) / diagonal;
  const double pull = slope_[node] + weight * (effects.smooth[node] - mean);
  const auto gap = classes.intercept.array() - classes.intercept[classes.of[node]];
  log_weight = log_prior_.array() + share * gap * (pull - weight / 2 * gap);
  return share;
}

// The steps are narrowest near zero, where the labels say most about delta.
DeltaProposal::DeltaProposal(const ClassPrior& prior, const int nodes)
    : prior_(prior),
      cuts_(prior.max_delta * Vector::LinSpaced(kCells + 1, 0, 1).array().cube()),
      middle_((cuts_.head(kCells) + cuts_.tail(kCells)) / 2),
      log_weight_(kCells) {
  for (int c = 0; c < kCells; ++c) {
    log_weight_[c] =
        std::log(cuts_[c + 1] - cuts_[c]) + prior.log_labels(0, nodes, middle_[c]);
  }
}

double DeltaProposal::operator()(Classes& classes, Rng* rng) const {
  const Vector log_weight = log_weight_ - classes.total_distance(prior_) * middle_;
  int cell = 0;
  if (rng != nullptr) {
    cell = rng->categorical(log_weight);
    classes.delta = cuts_[cell] + (cuts_[cell + 1] - cuts_[cell]) * rng->uniform();
  } else {
    while (cell + 1 < kCells && cuts_[cell + 1] < classes.delta) ++cell;
  }
  return log_weight[cell] - log_sum_exp(log_weight) -
         std::log(cuts_[cell + 1] - cuts_[cell]);
}

}  // namespace lcar
