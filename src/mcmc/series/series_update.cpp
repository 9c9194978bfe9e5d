#include "mcmc/series/series_update.h"

#include <utility>

#include "math/shocked_series.h"

namespace lcar {

SeriesUpdate::SeriesUpdate(const Context& context, const int term)
    : TermUpdate(context, term),
      changes_(term_.structure_as<Changes>()),
      areas_(changes_.field().size()),
      periods_(changes_.series_length()),
      rows_(model_, term_),
      freedom_(areas_, StepSize(1)),
      eta_(count(rows_.order)),
      log_kernel_(eta_) {}

void SeriesUpdate::tune() {
  rows_.tune(*tuning_);
  for (StepSize& freedom : freedom_) freedom.adjust(0.6, 1);
}

// Of the log posterior under the surrogate, with the columns of a ShockedSeries. `mixed`
// is the structured effects times the prior's precision in time.
Matrix SeriesUpdate::gradient(const Sweep& sweep, const Matrix& mixed,
                              const Range areas) const {
  const TermState& effects = sweep.effects;
  const Precision& map = effects.precision.inner[0];
  const double strength = tuning_->strength(sweep.extras);
  const Surrogate& surrogate = rows_.surrogate;
  Matrix result(areas.size(), periods_ * term_.variance_count());
  Vector slope(areas.size());
  for (int t = 0; t < periods_; ++t) {
    const Range cells = nodes(areas, t);
    slope.setZero();
    for (int i = rows_.of(cells).begin; i < rows_.of(cells).end; ++i) {
      slope[rows_.node[i] - cells.begin] +=
          strength * rows_.weight_of(i) *
          (surrogate.linear[i] - surrogate.weight[i] * sweep.eta[i]);
    }
    auto own = result.col(t);
    changes_.field().neighbour_sums(map, mixed.col(t), areas, own);
    own -= part(map.diagonal, areas)
               .cwiseProduct(mixed.col(t).segment(areas.begin, areas.size()));
    own = slope + own / effects.hyper.smooth.value;
    if (!term_.has_nugget()) continue;
    result.col(periods_ + t) =
        slope - part(effects.nugget, cells) / effects.hyper.nugget.value;
  }
  return result;
}

// `log_ratio` is each area's, had the surrogate been the likelihood. The step of an area
// that is refused becomes zero.
void SeriesUpdate::decide(const Sweep& sweep, const Range areas, Vector log_ratio,
                          Matrix& step) {
  const double strength = tuning_->strength(sweep.extras);
  const Surrogate& surrogate = rows_.surrogate;
  Vector total;
  for (int t = 0; t < periods_; ++t) {
    const Range cells = nodes(areas, t);
    const Range rows = rows_.of(cells);
    if (rows.size() == 0) continue;
    total = step.col(t);
    if (term_.has_nugget()) total += step.col(periods_ + t);
    for (int i = rows.begin; i < rows.end; ++i) {
      eta_[i] = sweep.eta[i] + rows_.weight_of(i) * total[rows_.node[i] - cells.begin];
    }
    rows_.likelihood->log_kernel(rows.begin, part(eta_, rows), sweep.extras,
                                 part(log_kernel_, rows));
    for (int i = rows.begin; i < rows.end; ++i) {
      const double slope =
          surrogate.linear[i] - surrogate.weight[i] * (eta_[i] + sweep.eta[i]) / 2;
      log_ratio[rows_.node[i] - cells.begin] +=
          log_kernel_[i] - sweep.log_kernel[i] -
          strength * slope * (eta_[i] - sweep.eta[i]);
    }
  }
  std::vector<char> accepted(areas.size(), 1);
  for (int k = 0; k < areas.size() && sweep.proposal != Proposal::kStart; ++k) {
    const bool moves = accept(log_ratio[k], sweep.rng);
    if (sweep.proposal == Proposal::kSurrogate) freedom_[areas.begin + k].record(moves);
    if (moves) continue;
    accepted[k] = 0;
    step.row(k).setZero();
  }
  for (int t = 0; t < periods_; ++t) {
    const Range cells = nodes(areas, t);
    for (int i = rows_.of(cells).begin; i < rows_.of(cells).end; ++i) {
      if (accepted[rows_.node[i] - cells.begin] == 0) continue;
      sweep.eta[i] = eta_[i];
      sweep.log_kernel[i] = log_kernel_[i];
    }
  }
}

// In whitened form the conditional is a standard normal. An ordinary step is Crank and
// Nicolson's, which is reversible under it.
void SeriesUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const Matrix& band = effects.precision.mixing;
  const Vector map = effects.precision.inner[0].diagonal / effects.hyper.smooth.value;
  const ShockedSeries conditional(
      tuning_->strength(state.extras) * by_period(rows_.node_weight, periods_),
      map * band.row(1), map * band.row(2), term_.nugget_variance(effects.hyper));
  const bool walks = proposal == Proposal::kWalk;
  Vector spread = Vector::Constant(areas_, std::exp(rng.normal()) / std::sqrt(periods_));
  Vector reach = Vector::Zero(areas_);
  for (int k = 0; k < areas_ && !walks; ++k) {
    spread[k] = std::sqrt(freedom_[k].value());
    reach[k] = 1 - std::sqrt(1 - freedom_[k].value());
  }

  Eigen::Map<Matrix> series(effects.smooth.data(), areas_, periods_);
  Matrix mixed = times_band(series, band);
  rows_.visit(state, [&](Vector& eta, Vector& log_kernel) {
    const Sweep sweep{effects, eta, log_kernel, state.extras, proposal, rng};
    for (const Block& block : changes_.field().layout().blocks) {
      const auto [first, end] = block.nodes;
      const Matrix mean = conditional.whiten(gradient(sweep, mixed, block.nodes), first);
      const Matrix noise =
          part(spread, block.nodes).asDiagonal() * rng.normals(mean.rows(), mean.cols());
      const Matrix white = conditional.constrain(
          part(reach, block.nodes).asDiagonal() * mean + noise, first);
      Vector log_ratio = Vector::Zero(end - first);
      if (walks) log_ratio = white.cwiseProduct(mean - white / 2).rowwise().sum();
      Matrix step = conditional.colour(white, first);
      decide(sweep, block.nodes, std::move(log_ratio), step);
      const Matrix structured = step.leftCols(periods_);
      series.middleRows(first, end - first) += structured;
      mixed.middleRows(first, end - first) += times_band(structured, band);
      if (!term_.has_nugget()) continue;
      Eigen::Map<Matrix> shocks(effects.nugget.data(), areas_, periods_);
      shocks.middleRows(first, end - first) += step.rightCols(periods_);
    }
  });
  // Scale moves would otherwise compound the rounding errors in the sums.
  if (walks) changes_.project(effects.smooth);
  if (walks && term_.has_nugget()) changes_.project(effects.nugget);
}

void SeriesHyperUpdate::tune() {
  walk_.tune(*tuning_);
  const Changes& changes = term_.structure_as<Changes>();
  weight_ =
      by_period(term_.node_weights(tuning_->surrogate.weight), changes.series_length()) *
      Matrix(changes.cosines().cwiseAbs2());
}

void SeriesHyperUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  const Changes& changes = term_.structure_as<Changes>();
  TermState& effects = state.terms[term_index_];
  const double strength = tuning_->strength(state.extras);
  const Vector eta = state.eta + term_.to_rows(walk_.reference() - effects.total());
  const Vector gradient = strength * term_.from_rows(tuning_->surrogate.gradient(eta));
  const SeriesEvidence evidence{
      by_period(gradient, changes.series_length()) * changes.cosines(),
      strength * weight_};
  const SeriesWalk::Position start = walk_.start(effects, evidence);
  SeriesWalk::Position position = start;
  for (int direction = 0; direction < walk_.directions(); ++direction) {
    auto next = walk_.propose(direction, position, evidence, rng);
    if (!next) {
      refuse();
      continue;
    }
    const Vector step = in_turn(walk_.step(position, *next));
    RowState rows{state.eta + term_.to_rows(step), state.extras, {}};
    rows.evaluate(model_);
    const double log_ratio = (rows.log_kernel - state.log_kernel).sum() +
                             next->log_density - position.log_density;
    if (!walk_.record(direction, accept(rows, log_ratio, state, rng))) continue;
    position = std::move(*next);
    effects.smooth += step;
  }
  walk_.finish(start, position, effects);
}

}  // namespace lcar
