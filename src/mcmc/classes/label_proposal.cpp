#include "mcmc/classes/label_proposal.h"

#include <algorithm>

#include "math/pack_math.h"

namespace lcar {

ClassShares::ClassShares(const ClassPrior& prior, const Classes& classes)
    : log_share(prior.groups) {
  const Indices labels = classes.labels();
  for (int g = 0; g < prior.groups; ++g) {
    log_share[g] = -classes.delta * prior.distance(labels[g]);
  }
  log_share.array() -= prior.log_normaliser(classes.delta);
  const Vector share = exp_of(log_share);
  mean = share.dot(classes.intercept);
  variance = share.dot((classes.intercept.array() - mean).square().matrix());
}

LabelProposal::LabelProposal(const Term& term)
    : term_(term),
      classes_(term.size()),
      sums_(std::min(term.size(), kMaxBlock)),
      weights_(sums_.size(), term.classes()->groups) {}

double LabelProposal::sweep(const Pass pass, const Vector& total,
                            const ClassShares& shares, TermState& effects, Rng* rng) {
  const Structure& structure = term_.structure();
  double log_probability = 0;
  for (const Block& block : structure.layout().blocks) {
    const auto [first, end] = block.nodes;
    structure.neighbour_sums(effects.precision, effects.smooth, block.nodes,
                             sums_.head(end - first));
    const double* uniform =
        pass == Pass::kDraw ? rng->take_uniforms(end - first) : nullptr;
    log_probability += sum_packs(
        end - first,
        [pass, uniform, groups = weights_.cols(), stride = weights_.rows(),
         scale = 1 / effects.hyper.smooth.value, log_share = shares.log_share.data(),
         intercept = effects.classes.intercept.data(), sums = sums_.data(),
         weights = weights_.data(), totals = total.data() + first,
         diagonal = effects.precision.diagonal.data() + first,
         smooth = effects.smooth.data() + first,
         classes = classes_.data() + first](const auto at) LCAR_INLINE {
          using Values = typename decltype(at)::Values;
          const auto log_weight = [=](const Values& own,
                                      const Values& log_prior) LCAR_INLINE {
            return log_prior + scale * own * (at(sums) - 0.5 * at(diagonal) * own);
          };
          Values top = -1e300;
          for (Index g = 0; g < groups; ++g) {
            const Values own = log_weight(at(totals) - intercept[g], log_share[g]);
            at.put(weights + g * stride, own);
            top = if_below(top, own, own, top);
          }
          Values sum = 0.0;
          Values mean = 0.0;
          for (Index g = 0; g < groups; ++g) {
            const Values weight = packed::exp(at(weights + g * stride) - top);
            at.put(weights + g * stride, sum);
            sum = sum + weight;
            mean = mean + weight * intercept[g];
          }
          if (pass == Pass::kAverage) {
            at.put(smooth, at(totals) - mean / sum);
            return Values(0.0);
          }
          // The class is the last whose lower bound is below the target.
          const Values target = pass == Pass::kDraw ? at(uniform) * sum : at(classes);
          Values chosen = 0.0;
          Values level = intercept[0];
          Values log_prior = log_share[0];
          for (Index g = 1; g < groups; ++g) {
            const Values bound = pass == Pass::kDraw ? at(weights + g * stride) : g - 0.5;
            chosen = if_below(bound, target, static_cast<double>(g), chosen);
            level = if_below(bound, target, intercept[g], level);
            log_prior = if_below(bound, target, log_share[g], log_prior);
          }
          at.put(classes, chosen);
          at.put(smooth, at(totals) - level);
          return log_weight(at(totals) - level, log_prior) - top -
                 packed::log_of_normal(sum);
        });
  }
  return log_probability;
}

double LabelProposal::operator()(const Vector& total, TermState& effects, Rng* rng) {
  Classes& classes = effects.classes;
  const ClassShares shares(*term_.classes(), classes);
  const double own = effects.hyper.smooth.value / effects.precision.diagonal.mean();
  effects.smooth = (total.array() - shares.mean) * (own / (own + shares.variance));
  sweep(Pass::kAverage, total, shares, effects, rng);
  if (rng == nullptr) {
    for (int j = 0; j < term_.size(); ++j) classes_[j] = classes.of[j];
    return sweep(Pass::kEvaluate, total, shares, effects, rng);
  }
  const double log_probability = sweep(Pass::kDraw, total, shares, effects, rng);
  std::fill(classes.size.begin(), classes.size.end(), 0);
  for (int j = 0; j < term_.size(); ++j) {
    ++classes.size[classes.of[j] = static_cast<int>(classes_[j])];
  }
  return log_probability;
}

}  // namespace lcar
