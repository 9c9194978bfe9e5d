#include "mcmc/exposure/source_update.h"

#include "math/ordering.h"
#include "math/products.h"
#include "mcmc/shared/overrelaxation.h"

namespace lcar {

SourceUpdate::SourceUpdate(const Context& context)
    : ErrorsUpdate(context),
      rows_(model_, spec_.area, count(spec_.area_starts) - 1,
            Vector::Ones(model_.rows())),
      unit_(gather(spec_.unit, rows_.order)),
      prior_precision_(errors_.sources()),
      partner_(AreaLevels::find_term(model_, spec_.area)),
      reach_(spec_.loadings.values.rows()),
      eta_(model_.rows()),
      log_kernel_(model_.rows()) {
  const auto root = spec_.root.values.col(0);
  for (int j = 0; j < errors_.sources(); ++j) {
    prior_precision_[j] = part(root, spec_.root.entries(j)).squaredNorm();
  }
  if (partner_ < 0) return;
  levels_ = std::make_unique<AreaLevels>(model_.terms[partner_], spec_.area,
                                         count(spec_.area_starts) - 1);
}

void SourceUpdate::tune() {
  rows_.tune(*tuning_);
  unit_weight_ = sum_by(rows_.surrogate.weight, unit_, spec_.units);
}

void SourceUpdate::shift(const int source, const double step) {
  const SparseColumns& loadings = spec_.loadings;
  const SparseColumns& root = spec_.root;
  for (int e = loadings.start[source]; e < loadings.start[source + 1]; ++e) {
    change_[loadings.row[e]] += reach_[e] * step;
  }
  for (int e = root.start[source]; e < root.start[source + 1]; ++e) {
    white_[root.row[e]] += root.values(e, 0) * step;
  }
}

SourceUpdate::Level SourceUpdate::level_of(const int area, const Vector& eta) const {
  const Range rows = rows_.of({area, area + 1});
  if (!levels_ || rows.size() == 0) return {};
  const Surrogate& surrogate = rows_.surrogate;
  double slope = 0;
  for (int i = rows.begin; i < rows.end; ++i) {
    slope += surrogate.linear[i] - surrogate.weight[i] * eta[i];
  }
  return {1 / (strength_ * rows_.node_weight[area] + levels_->precision(area)),
          strength_ * slope + levels_->gradient(area)};
}

// Returns the log of the acceptance ratio, had the surrogate been the likelihood.
// `steps_` holds standard normals beforehand.
double SourceUpdate::propose(const Range sources, Level& level, const Proposal proposal,
                             Rng& rng) {
  const SparseColumns& loadings = spec_.loadings;
  const SparseColumns& root = spec_.root;
  const bool walks = proposal == Proposal::kWalk;
  const Overrelaxation over(policy_.source_overshoot);
  const double spread =
      walks ? 1.5 * std::exp(rng.normal()) / std::sqrt(sources.size()) : over.spread;
  const bool backwards = rng.index(2) == 1;
  double log_ratio = 0;
  for (int turn = 0; turn < sources.size(); ++turn) {
    const int j = backwards ? sources.end - 1 - turn : sources.begin + turn;
    double gradient = 0;
    double precision = tightness_ * prior_precision_[j];
    double with_level = 0;
    for (int e = loadings.start[j]; e < loadings.start[j + 1]; ++e) {
      const int u = loadings.row[e];
      const double weighted = reach_[e] * weight_[u];
      gradient += reach_[e] * gradient_[u] - weighted * change_[u];
      precision += reach_[e] * weighted;
      with_level += weighted;
    }
    const double follows = -with_level * level.variance;
    gradient += follows * level.gradient - with_level * level.shift;
    precision += follows * with_level;
    double pull = 0;
    for (int e = root.start[j]; e < root.start[j + 1]; ++e) {
      pull += root.values(e, 0) * white_[root.row[e]];
    }
    gradient -= tightness_ * pull;
    double& step = steps_[j];
    step *= spread / std::sqrt(precision);
    if (walks) {
      log_ratio += step * (gradient - precision * step / 2);
    } else {
      step += over.reach * gradient / precision;
    }
    shift(j, step);
    level.shift += follows * step;
  }
  return log_ratio;
}

// The proposal's gain in the rows' log-likelihood, less what the surrogate expected.
double SourceUpdate::weigh(const Range rows, const double shift, const Vector& eta,
                           const Vector& log_kernel, const Extras& extras) {
  if (rows.size() == 0) return 0;
  for (int i = rows.begin; i < rows.end; ++i)
    eta_[i] = eta[i] + change_[unit_[i]] + shift;
  rows_.likelihood->log_kernel(rows.begin, part(eta_, rows), extras,
                               part(log_kernel_, rows));
  const Surrogate& surrogate = rows_.surrogate;
  double sum = 0;
  for (int i = rows.begin; i < rows.end; ++i) {
    const double slope =
        surrogate.linear[i] - surrogate.weight[i] * (eta_[i] + eta[i]) / 2;
    sum += log_kernel_[i] - log_kernel[i] - strength_ * slope * (eta_[i] - eta[i]);
  }
  return sum;
}

void SourceUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  Vector& values = state.exposure.sources;
  strength_ = tuning_->strength(state.extras);
  tightness_ = std::exp(-state.exposure.log_size);
  weight_ = strength_ * unit_weight_;
  reach_.setZero();
  add_columns(spec_.loadings.values, slopes(state), reach_);
  white_ = spec_.root.times(values, errors_.sources());
  steps_ = rng.normals(errors_.sources());
  if (levels_) levels_->begin(state.terms[partner_]);
  rows_.visit(state, [&](Vector& eta, Vector& log_kernel) {
    gradient_ = strength_ * sum_by(rows_.surrogate.gradient(eta), unit_, spec_.units);
    change_ = Vector::Zero(spec_.units);
    for (int area = 0; area + 1 < count(spec_.area_starts); ++area) {
      const Range sources{spec_.area_starts[area], spec_.area_starts[area + 1]};
      if (sources.size() == 0) continue;
      const Range rows = rows_.of({area, area + 1});
      Level level = level_of(area, eta);
      double log_ratio = propose(sources, level, proposal, rng);
      log_ratio += weigh(rows, level.shift, eta, log_kernel, state.extras);
      if (proposal != Proposal::kStart && !accept(log_ratio, rng)) {
        for (int j = sources.begin; j < sources.end; ++j) shift(j, -steps_[j]);
        continue;
      }
      part(values, sources) += part(steps_, sources);
      part(eta, rows) = part(eta_, rows);
      part(log_kernel, rows) = part(log_kernel_, rows);
      if (level.shift != 0) levels_->shift(area, level.shift);
    }
  });
  if (levels_) levels_->finish(state.terms[partner_]);
  errors_.refresh(state.exposure);
}

}  // namespace lcar
