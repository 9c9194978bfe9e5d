#include "mcmc/series/pattern_update.h"

#include <limits>
#include <utility>

#include "math/centred_series.h"
#include "math/ordering.h"
#include "math/products.h"

namespace lcar {

PatternUpdate::PatternUpdate(const Context& context, const int term, const int partner)
    : TermUpdate(context, term),
      partner_index_(partner),
      partner_(model_.terms[partner]),
      partner_changes_(partner_.structure_as<Changes>()),
      periods_(term_.structure().series_length()),
      walk_(term_, term) {
  Indices place = partner_.mapped();
  place.resize(term_.basis().rows());
  basis_ = gather_rows(term_.basis(), invert(place));
  plain_ = basis_.transpose() * basis_;
  const Shape shape(partner_changes_.shape_count(), 0.5);
  Precision precision;
  partner_changes_.assemble(shape, precision);
  const double rho = partner_changes_.field().blend(shape);
  const Matrix blended =
      basis_.transpose() * partner_changes_.in_space(precision, basis_);
  rough_ = (blended - (1 - rho) * plain_) / rho;
}

// A pattern's share is its regression on the data, under the partner's prior for a change
// that is neither very slow nor very fast.
void PatternUpdate::tune() {
  walk_.tune(*tuning_);
  const Vector by_cell = partner_.node_weights(tuning_->surrogate.weight);
  const auto weight = by_period(by_cell, periods_);
  const Hyper& hyper = tuning_->hyper[partner_index_];
  const double rho = partner_changes_.field().blend(hyper.shape);
  const Eigen::ArrayXd prior = (rho * rough_.diagonal() + (1 - rho) * plain_.diagonal()) /
                               (2 * hyper.smooth.value);
  const Eigen::ArrayXd data =
      Matrix(basis_.cwiseAbs2()).transpose() * Vector(weight.rowwise().mean());
  // These are variances, over that of the data.
  const Eigen::ArrayXd structured = data / prior;
  const Eigen::ArrayXd shocks =
      data * partner_.nugget_variance(hyper) / plain_.diagonal().array();
  absorbed_ = structured / (1 + structured + shocks);
  shocked_ = shocks / (1 + structured + shocks);
  const Matrix kept = basis_ * (1 + structured + shocks).inverse().matrix().asDiagonal();
  weights_.clear();
  own_weights_.resize(basis_.cols(), periods_);
  for (int t = 0; t < periods_; ++t) {
    weights_.emplace_back(kept.transpose() * Matrix(weight.col(t).asDiagonal() * kept));
    own_weights_.col(t) = weights_.back().diagonal();
  }
}

PatternUpdate::Evidence PatternUpdate::gather_evidence(const State& state) const {
  const TermState& partner = state.terms[partner_index_];
  const double scale = 1 / partner.hyper.smooth.value;
  const double rho = partner_changes_.field().blend(partner.hyper.shape);
  const double strength = tuning_->strength(state.extras);
  const Vector slope =
      strength * partner_.from_rows(linear_gradient(model_, *tuning_, state));
  const Vector pull =
      scale * partner_.structure().multiply(partner.precision, partner.smooth) - slope;
  const Vector by_slope = column_products_in_turn(basis_, slope);
  const Vector by_pull = column_products_in_turn(basis_, pull);
  const auto shares = absorbed_.asDiagonal();
  Evidence evidence{
      strength,
      scale * (shares * (rho * rough_ + (1 - rho) * plain_) * shares),
      partner.precision.mixing,
      partner_changes_.spectrum(partner.hyper.shape),
      Matrix::Zero(plain_.rows(), plain_.cols()),
      by_period(by_slope, periods_) + shares * by_period(by_pull, periods_)};
  if (!partner_.has_nugget()) return evidence;
  const double precision = 1 / partner.hyper.nugget.value;
  const Vector by_shock =
      precision * column_products_in_turn(basis_, partner.nugget) - by_slope;
  evidence.shocks = precision * (shocked_.asDiagonal() * plain_ * shocked_.asDiagonal());
  evidence.gradient += shocked_.asDiagonal() * by_period(by_shock, periods_);
  return evidence;
}

Matrix PatternUpdate::precision_times(const Evidence& evidence,
                                      const Matrix& step) const {
  Matrix product =
      evidence.space * times_band(step, evidence.time) + evidence.shocks * step;
  for (int t = 0; t < periods_; ++t) {
    product.col(t).noalias() += evidence.strength * (weights_[t] * step.col(t));
  }
  return product;
}

// The same evidence, without the links between patterns.
SeriesEvidence PatternUpdate::by_series(const Evidence& evidence,
                                        const Vector& effects) const {
  const Vector gap = walk_.reference() - effects;
  const Matrix& cosines = partner_changes_.cosines();
  const Matrix gradient =
      evidence.gradient - precision_times(evidence, by_period(gap, periods_));
  Matrix precision = own_weights_ * Matrix(evidence.strength * cosines.cwiseAbs2());
  precision += evidence.space.diagonal() * evidence.spectrum.transpose();
  precision.colwise() += evidence.shocks.diagonal();
  return {gradient * cosines, precision};
}

void PatternUpdate::draw_series(const bool backwards, Evidence& evidence,
                                TermState& effects, Rng& rng) const {
  const Vector own = effects.precision.inner[0].diagonal / effects.hyper.smooth.value;
  const auto in_band = [&](const Index row) -> Matrix {
    return own * effects.precision.mixing.row(row) +
           evidence.space.diagonal() * evidence.time.row(row);
  };
  Matrix diagonal = in_band(1) + evidence.strength * own_weights_;
  diagonal.colwise() += evidence.shocks.diagonal();
  const CentredSeries conditional(std::move(diagonal), in_band(2));
  const Vector pull = term_.structure().multiply(effects.precision, effects.smooth) /
                      effects.hyper.smooth.value;
  const Index patterns = basis_.cols();
  Eigen::Map<Matrix> series(effects.smooth.data(), patterns, periods_);
  for (Index turn = 0; turn < patterns; ++turn) {
    const Index j = backwards ? patterns - 1 - turn : turn;
    const Matrix gradient = evidence.gradient.row(j) - by_period(pull, periods_).row(j);
    const Matrix white = conditional.whiten(gradient, j) + rng.normals(1, periods_);
    const Matrix step = conditional.colour(conditional.constrain(white, j), j);
    series.row(j) += step;
    const Matrix spread = times_band(step, evidence.time);
    for (int t = 0; t < periods_; ++t) {
      evidence.gradient.col(t) -=
          spread(0, t) * evidence.space.col(j) +
          step(0, t) * (evidence.strength * weights_[t].col(j) + evidence.shocks.col(j));
    }
  }
}

void PatternUpdate::move_hyper(const bool backwards, Evidence& evidence,
                               TermState& effects, Rng& rng) {
  const SeriesEvidence rough = by_series(evidence, effects.smooth);
  SeriesWalk::Position position = walk_.start(effects, rough);
  for (int turn = 0; turn < walk_.directions(); ++turn) {
    const int direction = backwards ? walk_.directions() - 1 - turn : turn;
    auto next = walk_.propose(direction, position, rough, rng);
    if (!next) continue;
    const Matrix step = walk_.step(position, *next);
    const Matrix fall = precision_times(evidence, step);
    const double log_ratio = step.cwiseProduct(evidence.gradient - fall / 2).sum() +
                             next->log_density - position.log_density;
    if (!walk_.record(direction, rng.accept(log_ratio))) continue;
    position = std::move(*next);
    evidence.gradient -= fall;
    effects.smooth += in_turn(step);
  }
  effects.hyper = position.hyper;
  effects.precision = position.precision;
}

// A walk moves only the hyperparameters, which changes eta little.
void PatternUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const bool starting = proposal == Proposal::kStart;
  TermState effects = state.terms[term_index_];
  Evidence evidence = gather_evidence(state);
  const bool backwards = rng.index(2) == 1;
  if (backwards && !starting) move_hyper(true, evidence, effects, rng);
  if (proposal != Proposal::kWalk) draw_series(backwards, evidence, effects, rng);
  if (!backwards && !starting) move_hyper(false, evidence, effects, rng);

  // Rounding errors in the sums would otherwise build up.
  term_.structure().project(effects.smooth);
  const Vector change = effects.smooth - state.terms[term_index_].smooth;
  const auto surface = [&](const Vector& shares) {
    return combine_columns_in_turn(
        basis_, in_turn(shares.asDiagonal() * by_period(change, periods_)));
  };
  const Change rows{partner_.to_rows(surface(1 - (absorbed_ + shocked_).array())),
                    {},
                    nullptr,
                    evidence.strength};
  if (!accept(rows, starting ? std::numeric_limits<double>::infinity() : 0, state, rng)) {
    return;
  }
  state.terms[term_index_] = std::move(effects);
  TermState& partner = state.terms[partner_index_];
  partner.smooth -= surface(absorbed_);
  if (partner_.has_nugget()) partner.nugget -= surface(shocked_);
}

}  // namespace lcar
