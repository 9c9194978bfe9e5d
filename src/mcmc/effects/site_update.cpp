#include "mcmc/effects/site_update.h"

#include <algorithm>

#include "math/pack_math.h"
#include "mcmc/shared/overrelaxation.h"

namespace lcar {

namespace {

static_assert(kMaxBlock <= RandomPool::kMost);

// The Overrelaxation of a node's total effect, and of its division with the nugget.
constexpr double kOvershoot = 0.5;
constexpr double kSplitOvershoot = 0.7;

// A step is `reach` times the way to the conditional mean, plus `spread` SDs of noise.
struct Stride {
  double reach = 0;
  double spread = 0;
  // Whether it is judged by the rise in the posterior alone, less a `toll`.
  bool is_by_rise = false;
  double toll = 0;
};

Stride stride_of(const Proposal proposal, Rng& rng) {
  if (proposal == Proposal::kWalk) return {0, 2.4, true};
  if (proposal == Proposal::kClimb) return {rng.uniform(), 0, true, 10};
  const Overrelaxation over(proposal == Proposal::kStart ? 0 : kOvershoot);
  return {over.reach, over.spread};
}

}  // namespace

SiteUpdate::SiteUpdate(const Context& context, const int term)
    : TermUpdate(context, term), sorted_(model_, term_) {
  int most = 0;
  for (const Block& block : term_.structure().layout().blocks) {
    bool one_each = sorted_.weight.size() == 0;
    for (int j = block.nodes.begin; j < block.nodes.end; ++j) {
      one_each = one_each && sorted_.of({j, j + 1}).size() == 1;
    }
    one_each_.push_back(one_each);
    most = std::max({most, block.nodes.size(), sorted_.of(block.nodes).size()});
  }
  for (Vector* array : {&prior_, &pull_, &step_, &log_ratio_, &smooth_step_, &new_eta_,
                        &new_log_kernel_}) {
    array->setZero(most);
  }
}

void SiteUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  strength_ = tuning_->strength(state.extras);
  sorted_.visit(state, [&](Vector& eta, Vector& log_kernel) {
    sweep_blocks(
        {state.terms[term_index_], eta, log_kernel, state.extras, proposal, rng});
  });
}

void SiteUpdate::sweep_blocks(const Sweep& sweep) {
  const bool has_levels =
      sweep.effects.precision.level.size() > 0 && sweep.proposal != Proposal::kStart;
  if (has_levels) sums_ = term_.structure().component_sums(sweep.effects.smooth);
  const std::vector<Block>& blocks = term_.structure().layout().blocks;
  for (int b = 0; b < count(blocks); ++b) {
    nodes_ = blocks[b].nodes;
    rows_ = sorted_.of(nodes_);
    direct_ = one_each_[b];
    if (!direct_) sum_slopes(sweep);
    propose(sweep);
    evaluate(sweep);
    if (sweep.proposal != Proposal::kStart) decide(sweep);
    if (term_.has_nugget()) split(sweep);
    if (!has_levels) {
      commit(sweep, nodes_);
      continue;
    }
    for (const Run& run : blocks[b].runs) {
      if (accept_level(sweep, run)) commit(sweep, run.nodes);
    }
  }
}

// Leaves the surrogate's slope in each node's effect in log_ratio_.
void SiteUpdate::sum_slopes(const Sweep& sweep) {
  const Surrogate& surrogate = sorted_.surrogate;
  for (int j = nodes_.begin; j < nodes_.end; ++j) {
    double sum = 0;
    for (int i = sorted_.start[j]; i < sorted_.start[j + 1]; ++i) {
      sum += sorted_.weight_of(i) *
             (surrogate.linear[i] - surrogate.weight[i] * sweep.eta[i]);
    }
    log_ratio_[j - nodes_.begin] = sum;
  }
}

// Finds the prior of each node's total effect given its neighbours' structured parts.
// Sets step_, and log_ratio_ to all of the acceptance ratio but the likelihood.
void SiteUpdate::propose(const Sweep& sweep) {
  const TermState& effects = sweep.effects;
  term_.structure().neighbour_sums(effects.precision, effects.smooth, nodes_,
                                   pull_.head(nodes_.size()));
  const bool has_nugget = term_.has_nugget();
  const Stride stride = stride_of(sweep.proposal, sweep.rng);
  const double variance = effects.hyper.smooth.value;
  const double inverse = 1 / variance;
  const double nugget_variance = effects.hyper.nugget.value;
  const double* diagonal = effects.precision.diagonal.data() + nodes_.begin;
  const double* smooth = effects.smooth.data() + nodes_.begin;
  const double* nugget = has_nugget ? effects.nugget.data() + nodes_.begin : nullptr;
  const double* weights = sorted_.node_weight.data() + nodes_.begin;
  const double* linear = sorted_.surrogate.linear.data() + rows_.begin;
  const double* eta = sweep.eta.data() + rows_.begin;
  const double* noise = sweep.rng.take_normals(nodes_.size());
  for_packs(nodes_.size(), [=, direct = direct_, strength = strength_,
                            priors = prior_.data(), pulls = pull_.data(),
                            steps = step_.data(), log_ratio = log_ratio_.data(),
                            new_eta = new_eta_.data()](const auto at) LCAR_INLINE {
    const auto scale =
        has_nugget ? 1.0 / (variance + nugget_variance * at(diagonal)) : inverse;
    const auto total = has_nugget ? at(smooth) + at(nugget) : at(smooth);
    const auto prior = scale * at(diagonal);
    const auto pull = scale * at(pulls) - prior * total;
    const auto weight = strength * at(weights);
    const auto slope =
        strength * (direct ? at(linear) - at(weights) * at(eta) : at(log_ratio));
    const auto sd = packed::inverse_root(prior + weight);
    const auto step =
        sd * (stride.reach * sd * (slope + pull) + stride.spread * at(noise));
    at.put(steps, step);
    at.put(log_ratio, stride.is_by_rise ? step * (pull - 0.5 * prior * step) - stride.toll
                                        : step * (0.5 * weight * step - slope));
    if (direct) at.put(new_eta, at(eta) + step);
    if (!has_nugget) return;
    at.put(priors, prior);
    at.put(pulls, pull);
  });
}

void SiteUpdate::evaluate(const Sweep& sweep) {
  for (int i = rows_.begin; !direct_ && i < rows_.end; ++i) {
    new_eta_[i - rows_.begin] =
        sweep.eta[i] + sorted_.weight_of(i) * step_[sorted_.node[i] - nodes_.begin];
  }
  sorted_.likelihood->log_kernel(rows_.begin, at_rows(new_eta_, rows_), sweep.extras,
                                 at_rows(new_log_kernel_, rows_));
}

// Undoes the steps that are rejected.
void SiteUpdate::decide(const Sweep& sweep) {
  const double* eta = sweep.eta.data() + rows_.begin;
  const double* log_kernel = sweep.log_kernel.data() + rows_.begin;
  const auto own_node = [&](const int k) {
    return sorted_.node[rows_.begin + k] - nodes_.begin;
  };
  for (int k = 0; !direct_ && k < rows_.size(); ++k) {
    log_ratio_[own_node(k)] += new_log_kernel_[k] - log_kernel[k];
  }
  const double* uniform = sweep.rng.take_uniforms(nodes_.size());
  const double refused = sum_packs(
      nodes_.size(), [=, direct = direct_, steps = step_.data(),
                      log_ratio = log_ratio_.data(), new_eta = new_eta_.data(),
                      new_kernel = new_log_kernel_.data()](const auto at) LCAR_INLINE {
        const auto gain =
            direct ? at(log_ratio) + (at(new_kernel) - at(log_kernel)) : at(log_ratio);
        // As 1 + x <= exp(x), the exponential is seldom needed.
        const auto in_doubt = if_below(at(uniform), 1.0 + gain, 0.0, 1.0);
        if (in_doubt.sum() == 0) return in_doubt;
        const auto ratio = packed::exp(gain);
        at.put(steps, if_below(at(uniform), ratio, at(steps), 0.0));
        if (direct) {
          at.put(new_eta, if_below(at(uniform), ratio, at(new_eta), at(eta)));
          at.put(new_kernel,
                 if_below(at(uniform), ratio, at(new_kernel), at(log_kernel)));
        }
        return if_below(at(uniform), ratio, 0.0, 1.0);
      });
  tally_.refused += static_cast<int>(refused);
  tally_.accepted += nodes_.size() - static_cast<int>(refused);
  for (int k = 0; !direct_ && k < rows_.size(); ++k) {
    if (step_[own_node(k)] != 0) continue;
    new_eta_[k] = eta[k];
    new_log_kernel_[k] = log_kernel[k];
  }
}

// Draws the structured part given the new total.
void SiteUpdate::split(const Sweep& sweep) {
  const double variance = sweep.effects.hyper.nugget.value;
  const double smooth_variance = sweep.effects.hyper.smooth.value;
  const double* diagonal = sweep.effects.precision.diagonal.data() + nodes_.begin;
  const double* nugget = sweep.effects.nugget.data() + nodes_.begin;
  const double* noise = sweep.rng.take_normals(nodes_.size());
  const Overrelaxation over(sweep.proposal == Proposal::kStart ? 0 : kSplitOvershoot);
  for_packs(nodes_.size(),
            [=, prior = prior_.data(), pull = pull_.data(), step = step_.data(),
             out = smooth_step_.data()](const auto at) LCAR_INLINE {
              const auto precision = at(diagonal) * (1 / smooth_variance) + 1 / variance;
              at.put(out, over.reach * (at(nugget) + variance * at(pull)) +
                              (1.0 - variance * at(prior)) * at(step) +
                              over.spread * at(noise) * packed::inverse_root(precision));
            });
}

// The second acceptance, for the prior on the mean of the run's component.
bool SiteUpdate::accept_level(const Sweep& sweep, const Run& run) {
  const double change = at(term_.has_nugget() ? smooth_step_ : step_, run.nodes).sum();
  const double precision =
      sweep.effects.precision.level[run.component] / sweep.effects.hyper.smooth.value;
  const double sum =
      term_.structure().level_sum(sweep.effects.precision, sums_, run.component);
  if (!sweep.rng.accept(-precision * change * (sum + change / 2))) {
    const Index undone = (at(step_, run.nodes) != 0).count();
    tally_.accepted -= undone;
    tally_.refused += undone;
    return false;
  }
  sums_[run.component] += change;
  return true;
}

void SiteUpdate::commit(const Sweep& sweep, const Range nodes) {
  TermState& effects = sweep.effects;
  const bool has_nugget = term_.has_nugget();
  const Range rows = sorted_.of(nodes);
  const int first = nodes.begin - nodes_.begin;
  double* smooth = effects.smooth.data() + nodes.begin;
  double* nugget = has_nugget ? effects.nugget.data() + nodes.begin : nullptr;
  const double* step = step_.data() + first;
  const double* smooth_step = has_nugget ? smooth_step_.data() + first : step;
  for_packs(nodes.size(), [=](const auto at) LCAR_INLINE {
    at.put(smooth, at(smooth) + at(smooth_step));
    if (has_nugget) at.put(nugget, at(nugget) + (at(step) - at(smooth_step)));
  });
  std::copy_n(at_rows(new_eta_, rows).data(), rows.size(), sweep.eta.data() + rows.begin);
  std::copy_n(at_rows(new_log_kernel_, rows).data(), rows.size(),
              sweep.log_kernel.data() + rows.begin);
}

}  // namespace lcar
