#include "mcmc/site_update.h"

#include "math/ordering.h"

namespace lcar {

SiteUpdate::SiteUpdate(const Model& model, const int term)
    : term_index_(term),
      term_(model.terms[term]),
      order_(order_by(model.rows(), [&](const int row) { return term_.node()[row]; })),
      sorted_(std::is_sorted(order_.begin(), order_.end())),
      node_(gather(term_.node(), order_)),
      start_(group_starts(node_, term_.size())),
      likelihood_(make_likelihood(model.response.select(order_))),
      new_eta_(model.rows()),
      new_log_kernel_(model.rows()) {
  for (Vector* array : {&prior_mean_, &prior_precision_, &total_, &noise_, &step_,
                        &log_ratio_, &smooth_}) {
    array->setZero(term_.size());
  }
}

void SiteUpdate::tune(const Tuning& tuning) {
  surrogate_ = {gather(tuning.surrogate.linear, order_),
                gather(tuning.surrogate.weight, order_)};
  node_weight_ = sum_by(surrogate_.weight, node_, term_.size());
}

void SiteUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  dispersion_ = state.dispersion;
  if (sorted_) return sweep(effects, state.eta, state.log_kernel, proposal, rng);
  Vector eta = gather(state.eta, order_);
  Vector log_kernel = gather(state.log_kernel, order_);
  sweep(effects, eta, log_kernel, proposal, rng);
  for (int i = 0; i < count(order_); ++i) {
    state.eta[order_[i]] = eta[i];
    state.log_kernel[order_[i]] = log_kernel[i];
  }
}

void SiteUpdate::sweep(TermState& effects, Vector& eta, Vector& log_kernel,
                       const Proposal proposal, Rng& rng) {
  const bool has_levels = effects.precision.level.size() > 0;
  if (has_levels) sums_ = term_.structure().component_sums(effects.smooth);
  for (const Block& block : term_.structure().layout().blocks) {
    condition(effects, block.nodes);
    propose(eta, block.nodes, proposal, rng);
    decide(eta, log_kernel, block.nodes, proposal, rng);
    split(effects, block.nodes, rng);
    if (!has_levels || proposal == Proposal::kStart) {
      commit(effects, eta, log_kernel, block.nodes);
      continue;
    }
    for (const Run& run : block.runs) {
      if (accept_level(effects, run, rng)) commit(effects, eta, log_kernel, run.nodes);
    }
  }
}

// The prior of each node's total effect given its neighbours' structured parts.
void SiteUpdate::condition(const TermState& effects, const Range nodes) {
  const auto diagonal = part(effects.precision.diagonal, nodes).array();
  const Hyper& hyper = effects.hyper;
  term_.structure().neighbour_sums(effects.precision, effects.smooth, nodes,
                                   part(prior_mean_, nodes));
  part(prior_mean_, nodes).array() /= diagonal;
  part(total_, nodes) = part(effects.smooth, nodes);
  if (term_.has_nugget()) {
    part(total_, nodes) += part(effects.nugget, nodes);
    part(prior_precision_, nodes) =
        diagonal / (hyper.smooth.value + hyper.nugget.value * diagonal);
  } else {
    part(prior_precision_, nodes) = diagonal * (1 / hyper.smooth.value);
  }
}

// Sets step_, and log_ratio_ to all of the acceptance ratio but the likelihood.
void SiteUpdate::propose(const Vector& eta, const Range nodes, const Proposal proposal,
                         Rng& rng) {
  rng.fill_normal(part(noise_, nodes));
  const auto noise = part(noise_, nodes).array();
  const auto prior = part(prior_precision_, nodes).array();
  const auto weight = part(node_weight_, nodes).array();
  const auto gap = part(prior_mean_, nodes).array() - part(total_, nodes).array();
  auto step = part(step_, nodes).array();
  auto log_ratio = part(log_ratio_, nodes).array();
  if (proposal == Proposal::kWalk) {
    step = 2.4 * noise / (prior + weight).sqrt();
    log_ratio = prior * step * (gap - step / 2);
    return;
  }
  log_ratio.setZero();  // It holds the surrogate's gradient until the last line.
  const Range rows = rows_of(nodes);
  for (int i = rows.begin; i < rows.end; ++i) {
    log_ratio_[node_[i]] += surrogate_.linear[i] - surrogate_.weight[i] * eta[i];
  }
  step = (log_ratio + prior * gap + noise * (prior + weight).sqrt()) / (prior + weight);
  log_ratio = step * (weight * step / 2 - log_ratio);
}

void SiteUpdate::decide(const Vector& eta, const Vector& log_kernel, const Range nodes,
                        const Proposal proposal, Rng& rng) {
  const Range rows = rows_of(nodes);
  for (int i = rows.begin; i < rows.end; ++i) new_eta_[i] = eta[i] + step_[node_[i]];
  likelihood_->log_kernel(rows.begin, part(new_eta_, rows), dispersion_,
                          part(new_log_kernel_, rows));
  if (proposal == Proposal::kStart) return;
  for (int i = rows.begin; i < rows.end; ++i) {
    log_ratio_[node_[i]] += new_log_kernel_[i] - log_kernel[i];
  }
  rng.fill_exponential(part(noise_, nodes));
  for (int j = nodes.begin; j < nodes.end; ++j) {
    if (!(log_ratio_[j] + noise_[j] > 0)) step_[j] = 0;
  }
}

// Sets total_ and smooth_ to their new values.
void SiteUpdate::split(const TermState& effects, const Range nodes, Rng& rng) {
  part(total_, nodes) += part(step_, nodes);
  if (!term_.has_nugget()) {
    part(smooth_, nodes) = part(total_, nodes);
    return;
  }
  rng.fill_normal(part(noise_, nodes));
  const double nugget = effects.hyper.nugget.value;
  const auto total = part(total_, nodes).array();
  const auto share = nugget * part(prior_precision_, nodes).array();
  part(smooth_, nodes) =
      total + share * (part(prior_mean_, nodes).array() - total) +
      part(noise_, nodes).array() * (nugget * (1 - share).abs()).sqrt();
}

bool SiteUpdate::accept_level(const TermState& effects, const Run& run, Rng& rng) {
  const double change =
      (part(smooth_, run.nodes) - part(effects.smooth, run.nodes)).sum();
  const double precision =
      effects.precision.level[run.component] / effects.hyper.smooth.value;
  double& sum = sums_[run.component];
  if (!rng.accept(-precision * change * (sum + change / 2))) return false;
  sum += change;
  return true;
}

void SiteUpdate::commit(TermState& effects, Vector& eta, Vector& log_kernel,
                        const Range nodes) {
  part(effects.smooth, nodes) = part(smooth_, nodes);
  if (term_.has_nugget()) {
    part(effects.nugget, nodes) = part(total_, nodes) - part(smooth_, nodes);
  }
  const Range rows = rows_of(nodes);
  for (int i = rows.begin; i < rows.end; ++i) {
    if (step_[node_[i]] == 0) continue;
    eta[i] = new_eta_[i];
    log_kernel[i] = new_log_kernel_[i];
  }
}

}  // namespace lcar
