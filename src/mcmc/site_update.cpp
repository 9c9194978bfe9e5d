#include "mcmc/site_update.h"

#include <algorithm>

namespace lcar {

SiteUpdate::SiteUpdate(const Model& model, const int term)
    : term_index_(term), term_(model.terms[term]), sorted_(model, term_) {
  int most = 0;
  for (const Block& block : term_.structure().layout().blocks) {
    bool one_each = sorted_.weight.size() == 0;
    for (int j = block.nodes.begin; j < block.nodes.end; ++j) {
      one_each = one_each && sorted_.of({j, j + 1}).size() == 1;
    }
    one_each_.push_back(one_each);
    most = std::max({most, block.nodes.size(), sorted_.of(block.nodes).size()});
  }
  for (Vector* array : {&prior_, &pull_, &noise_, &step_, &log_ratio_, &smooth_step_,
                        &new_eta_, &new_log_kernel_}) {
    array->setZero(most);
  }
}

void SiteUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  sorted_.visit(state, [&](Vector& eta, Vector& log_kernel) {
    run({state.terms[term_index_], eta, log_kernel, state.extras, proposal, rng});
  });
}

void SiteUpdate::run(const Sweep& sweep) {
  const bool has_levels =
      sweep.effects.precision.level.size() > 0 && sweep.proposal != Proposal::kStart;
  if (has_levels) sums_ = term_.structure().component_sums(sweep.effects.smooth);
  const std::vector<Block>& blocks = term_.structure().layout().blocks;
  for (int b = 0; b < count(blocks); ++b) {
    nodes_ = blocks[b].nodes;
    rows_ = sorted_.of(nodes_);
    direct_ = one_each_[b];
    condition(sweep.effects);
    propose(sweep);
    decide(sweep);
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

// The prior of each node's total effect given its neighbours' structured parts.
void SiteUpdate::condition(const TermState& effects) {
  const auto diagonal = part(effects.precision.diagonal, nodes_).array();
  const auto smooth = part(effects.smooth, nodes_).array();
  const Hyper& hyper = effects.hyper;
  term_.structure().neighbour_sums(effects.precision, effects.smooth, nodes_,
                                   pull_.head(nodes_.size()));
  if (term_.has_nugget()) {
    at(prior_) = (hyper.smooth.value + hyper.nugget.value * diagonal).inverse();
    at(pull_) = at(prior_) *
                (at(pull_) - diagonal * (smooth + part(effects.nugget, nodes_).array()));
    at(prior_) *= diagonal;
  } else {
    const double scale = 1 / hyper.smooth.value;
    at(pull_) = scale * (at(pull_) - diagonal * smooth);
    at(prior_) = scale * diagonal;
  }
}

// Sets step_, and log_ratio_ to all of the acceptance ratio but the likelihood.
void SiteUpdate::propose(const Sweep& sweep) {
  sweep.rng.fill_normal(noise_.head(nodes_.size()));
  const auto weight = part(sorted_.node_weight, nodes_).array();
  const auto precision = at(prior_) + weight;
  if (sweep.proposal == Proposal::kWalk) {
    at(step_) = 2.4 * at(noise_) / precision.sqrt();
    at(log_ratio_) = at(step_) * (at(pull_) - 0.5 * at(prior_) * at(step_));
    return;
  }
  const Surrogate& surrogate = sorted_.surrogate;
  auto slope = at(log_ratio_);  // Of the surrogate.
  if (direct_) {
    slope =
        part(surrogate.linear, rows_).array() - weight * part(sweep.eta, rows_).array();
  } else {
    for (int j = nodes_.begin; j < nodes_.end; ++j) {
      double sum = 0;
      for (int i = sorted_.start[j]; i < sorted_.start[j + 1]; ++i) {
        sum += sorted_.weight_of(i) *
               (surrogate.linear[i] - surrogate.weight[i] * sweep.eta[i]);
      }
      slope[j - nodes_.begin] = sum;
    }
  }
  at(step_) = (slope + at(pull_) + at(noise_) * precision.sqrt()) / precision;
  at(log_ratio_) = at(step_) * (0.5 * weight * at(step_) - slope);
}

void SiteUpdate::decide(const Sweep& sweep) {
  auto eta = at_rows(new_eta_, rows_);
  auto log_kernel = at_rows(new_log_kernel_, rows_);
  const auto own_node = [&](const int k) {
    return sorted_.node[rows_.begin + k] - nodes_.begin;
  };
  if (direct_) {
    eta = part(sweep.eta, rows_) + at(step_).matrix();
  } else {
    for (int k = 0; k < rows_.size(); ++k)
      eta[k] = sweep.eta[rows_.begin + k] +
               sorted_.weight_of(rows_.begin + k) * step_[own_node(k)];
  }
  sorted_.likelihood->log_kernel(rows_.begin, eta, sweep.extras, log_kernel);
  if (sweep.proposal == Proposal::kStart) return;
  const auto gain = log_kernel - part(sweep.log_kernel, rows_);
  if (direct_) {
    at(log_ratio_) += gain.array();
  } else {
    for (int k = 0; k < rows_.size(); ++k) log_ratio_[own_node(k)] += gain[k];
  }
  sweep.rng.fill_uniform(noise_.head(nodes_.size()));
  for (int k = 0; k < nodes_.size(); ++k) {
    // As 1 + x <= exp(x), the exponential is seldom needed.
    if (noise_[k] < 1 + log_ratio_[k] || noise_[k] < std::exp(log_ratio_[k])) continue;
    step_[k] = 0;
    for (int i = sorted_.start[nodes_.begin + k]; i < sorted_.start[nodes_.begin + k + 1];
         ++i) {
      eta[i - rows_.begin] = sweep.eta[i];
      log_kernel[i - rows_.begin] = sweep.log_kernel[i];
    }
  }
}

// Draws the structured part given the new total.
void SiteUpdate::split(const Sweep& sweep) {
  sweep.rng.fill_normal(noise_.head(nodes_.size()));
  const double nugget = sweep.effects.hyper.nugget.value;
  at(smooth_step_) = part(sweep.effects.nugget, nodes_).array() + at(step_) +
                     nugget * (at(pull_) - at(prior_) * at(step_)) +
                     at(noise_) * (nugget * (1 - nugget * at(prior_)).abs()).sqrt();
}

bool SiteUpdate::accept_level(const Sweep& sweep, const Run& run) {
  const double change = at(term_.has_nugget() ? smooth_step_ : step_, run.nodes).sum();
  const double precision =
      sweep.effects.precision.level[run.component] / sweep.effects.hyper.smooth.value;
  const double sum =
      term_.structure().level_sum(sweep.effects.precision, sums_, run.component);
  if (!sweep.rng.accept(-precision * change * (sum + change / 2))) return false;
  sums_[run.component] += change;
  return true;
}

void SiteUpdate::commit(const Sweep& sweep, const Range nodes) {
  TermState& effects = sweep.effects;
  part(effects.smooth, nodes).array() +=
      at(term_.has_nugget() ? smooth_step_ : step_, nodes);
  if (term_.has_nugget()) {
    part(effects.nugget, nodes).array() += at(step_, nodes) - at(smooth_step_, nodes);
  }
  const Range rows = sorted_.of(nodes);
  part(sweep.eta, rows) = at_rows(new_eta_, rows);
  part(sweep.log_kernel, rows) = at_rows(new_log_kernel_, rows);
}

}  // namespace lcar
