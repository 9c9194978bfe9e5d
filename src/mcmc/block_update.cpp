#include "mcmc/block_update.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace lcar {

bool BlockUpdate::Dial::record(const bool accepted) {
  ++tried;
  passed += accepted ? 1 : 0;
  return accepted;
}

void BlockUpdate::Dial::adjust(const double target, const double most) {
  if (tried < 4) return;
  value = std::min(value * std::exp(3 * (1.0 * passed / tried - target)), most);
  tried = passed = 0;
}

BlockUpdate::BlockUpdate(const Model& model, const int term, const Indices& joint)
    : model_(model),
      term_index_(term),
      term_(model.terms[term]),
      joint_(model, joint),
      design_(model.rows(), joint_.directions()),
      widths_(joint.empty() ? term_.variance_count() : 0,
              {10 / std::sqrt(term_.size())}) {
  const Structure& structure = term_.structure();
  Precision precision;
  structure.assemble(Shape(structure.shape_count(), 0.5), precision);
  std::vector<Edge> entries;
  structure.visit_entries(precision, [&](const int i, const int j, double /*value*/) {
    entries.push_back({i, j});
  });
  values_.resize(count(entries));
  const LowRank low_rank = structure.low_rank();
  strength_ = low_rank.strength;
  cholesky_ =
      std::make_unique<CorrectedCholesky>(term_.size(), entries, low_rank.columns);
  if (joint.empty()) {
    spare_ = std::make_unique<CorrectedCholesky>(term_.size(), entries, low_rank.columns);
  }
  joint_.fill_design(design_);
  freedom_.value = std::min(1.0, 300.0 / model.rows());
  // About 50 dense directions cost as much as the rest of an iteration.
  if (!joint.empty())
    period_ = std::max(1, static_cast<int>(std::pow(design_.cols() / 50.0, 2)));
}

void BlockUpdate::tune(const Tuning& tuning) {
  tuning_ = &tuning;
  freedom_.adjust(0.7, 1);
  for (Dial& width : widths_) width.adjust(0.4, 5);
  read_design(tuning.x);
}

void BlockUpdate::read_design(const Matrix& x) {
  const Vector& weight = tuning_->surrogate.weight;
  design_.leftCols(x.cols()) = x;
  const Matrix weighted = weight.asDiagonal() * design_;
  full_.weight = term_.node_weights(weight);
  full_.dense.precision = design_.transpose() * weighted;
  full_.border.setZero(term_.size(), design_.cols() + 1);
  for (Index k = 0; k < design_.cols(); ++k) {
    full_.border.col(k) = term_.from_rows(weighted.col(k));
  }
}

BlockUpdate::Evidence BlockUpdate::observe(const State& state, const double freedom,
                                           Rng& rng) const {
  const Eigen::ArrayXd weight = tuning_->surrogate.weight;
  const Vector gradient =
      linear_gradient(model_, *tuning_, state).array() +
      ((1 / freedom - 1) * weight).sqrt() * rng.normals(model_.rows()).array() +
      weight / freedom * term_.to_rows(state.terms[term_index_].total()).array();
  Evidence evidence{full_.weight / freedom,
                    full_.border / freedom,
                    {design_.transpose() * gradient, full_.dense.precision / freedom}};
  evidence.border.rightCols(1) = term_.from_rows(gradient);
  const Index p = model_.x.cols();
  evidence.dense.gradient.head(p) += model_.prior.gradient(state.beta);
  evidence.dense.precision.topLeftCorner(p, p) += model_.prior.precision;
  return evidence;
}

// The nugget goes first, which leaves each node the share `kept` of its evidence. The
// log density is that of the variances, with the dense step integrated out too. It is
// worked out only if they are to move.
std::optional<BlockUpdate::Marginal> BlockUpdate::integrate(
    const Evidence& evidence, const Hyper& hyper, CorrectedCholesky& cholesky) const {
  const double nugget = term_.has_nugget() ? hyper.nugget.value : 0;
  const Vector kept = (1 + nugget * evidence.weight.array()).inverse();
  if (!cholesky.factorise(kept.cwiseProduct(evidence.weight),
                          values_ / hyper.smooth.value, strength_ / hyper.smooth.value)) {
    return {};
  }
  const Index m = design_.cols();
  const Matrix border = kept.asDiagonal() * evidence.border;
  Marginal result{evidence.dense, cholesky.solve(border)};
  Matrix explained(m + 1, m + 1);
  explained.triangularView<Eigen::Lower>() =
      border.transpose() * (result.solved + nugget * evidence.border).eval();
  result.dense.precision -=
      Matrix(explained.topLeftCorner(m, m).selfadjointView<Eigen::Lower>());
  result.dense.gradient -= explained.row(m).head(m).transpose();
  if (widths_.empty()) return result;

  result.log_density = term_.log_prior(hyper.smooth, hyper.nugget) +
                       (explained(m, m) + kept.array().log().sum() - cholesky.log_det() -
                        term_.size() * hyper.smooth.log) /
                           2;
  if (m == 0) return result;
  const Eigen::LLT<Matrix> dense(result.dense.precision);
  if (dense.info() != Eigen::Success) return {};
  result.log_density +=
      result.dense.gradient.dot(dense.solve(result.dense.gradient)) / 2 -
      half_log_det(dense);
  return result;
}

// In one order or its reverse, which makes the sequence reversible.
void BlockUpdate::move_variances(const Evidence& evidence, Hyper& hyper,
                                 Marginal& marginal, Rng& rng) {
  const int first = rng.index(count(widths_));
  for (int turn = 0; turn < count(widths_); ++turn) {
    const int k = (first + turn) % count(widths_);
    Hyper proposed = hyper;
    Variance& variance = k == 0 ? proposed.smooth : proposed.nugget;
    variance = Variance::from_log(variance.log + widths_[k].value * rng.normal());
    std::optional<Marginal> next = integrate(evidence, proposed, *spare_);
    if (widths_[k].record(next && rng.accept(next->log_density - marginal.log_density)) &&
        next) {
      hyper = proposed;
      marginal = std::move(*next);
      cholesky_.swap(spare_);
    }
  }
}

void BlockUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const bool starting = proposal == Proposal::kStart;
  if (proposal == Proposal::kSurrogate && ++calls_ % period_ != 0) return;
  if (proposal == Proposal::kWalk && period_ > 1 && rng.index(period_) > 0) return;
  TermState& effects = state.terms[term_index_];
  if (!state.pollutants.empty()) read_design(current_design(model_, *tuning_, state));
  double* next = values_.data();
  term_.structure().visit_entries(
      effects.precision,
      [&](int /*i*/, int /*j*/, const double value) { *next++ = value; });

  // A tenth of the freedom makes the draw a short step, which can leave a tail.
  const double freedom =
      proposal == Proposal::kWalk ? freedom_.value / 10 : freedom_.value;
  const Evidence evidence = observe(state, starting ? 1 : freedom, rng);
  Hyper hyper = effects.hyper;
  std::optional<Marginal> marginal = integrate(evidence, hyper, *cholesky_);
  if (!marginal) return;
  if (!starting) move_variances(evidence, hyper, *marginal, rng);
  joint_.add_priors(state, !starting, marginal->dense, rng);

  const Index m = design_.cols();
  Vector along = Vector::Unit(m + 1, m);  // (-step, 1).
  if (m > 0) {
    const Eigen::LLT<Matrix> dense(marginal->dense.precision);
    if (dense.info() != Eigen::Success) return;
    along.head(m) = -dense.solve(marginal->dense.gradient);
    along.head(m) -= Vector(dense.matrixU().solve(rng.normals(m)));
  }
  const Vector step = -along.head(m);
  Vector smooth = marginal->solved * along + cholesky_->draw(rng);
  Vector nugget;
  Vector change = smooth - effects.total();
  if (term_.has_nugget()) {
    const Eigen::ArrayXd precision = evidence.weight.array() + 1 / hyper.nugget.value;
    nugget = ((evidence.border * along - evidence.weight.cwiseProduct(smooth)).array() +
              precision.sqrt() * rng.normals(term_.size()).array()) /
             precision;
    change += nugget;
  }

  const double log_ratio = starting ? std::numeric_limits<double>::infinity() : 0;
  const Change all{design_ * step + term_.to_rows(change), step.head(model_.x.cols())};
  const bool accepted = accept_change(model_, *tuning_, all, log_ratio, state, rng);
  if (proposal == Proposal::kSurrogate) freedom_.record(accepted);
  if (!accepted) return;
  effects.smooth.swap(smooth);
  effects.nugget.swap(nugget);
  effects.hyper = hyper;
  joint_.commit(step, state);
}

}  // namespace lcar
