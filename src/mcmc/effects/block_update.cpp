#include "mcmc/effects/block_update.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "math/exp.h"

namespace lcar {

BlockUpdate::BlockUpdate(const Model& model, const int term, const Indices& joint,
                         const int period)
    : model_(model),
      term_index_(term),
      term_(model.terms[term]),
      joint_(model, joint),
      evidence_(model, term, joint_, joint.empty() || model.likelihood->has_dispersion()),
      scratch_(term_.size(), joint_.directions() + 1),
      period_(period),
      freedom_(std::min(1.0, std::sqrt(300.0 / model.rows()))),
      widths_(joint.empty() ? term_.variance_count() : 0,
              StepSize(3 / std::sqrt(term_.size()))) {
  const Structure& structure = term_.structure();
  shapes_ = joint.empty() ? structure.shape_count() : 0;
  widths_.insert(widths_.end(), shapes_, StepSize(0.5));
  if (joint.empty() && model.likelihood->has_dispersion()) widths_.push_back(widths_[0]);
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
  if (shapes_ > 0) prior_ = std::make_unique<SparseCholesky>(term_.size(), entries);
  if (joint.empty()) {
    spare_ = std::make_unique<CorrectedCholesky>(term_.size(), entries, low_rank.columns);
  }
}

void BlockUpdate::tune(const Tuning& tuning) {
  tuning_ = &tuning;
  freedom_.adjust(0.7, 1);
  for (StepSize& width : widths_) width.adjust(0.35, 5);
  evidence_.tune(tuning);
}

void BlockUpdate::load(const Precision& precision) {
  double* next = values_.data();
  term_.structure().visit_entries(
      precision, [&](int /*i*/, int /*j*/, const double value) { *next++ = value; });
  if (!prior_) return;
  prior_->factorise(Vector::Zero(term_.size()), values_);
  log_det_ = prior_->log_det();
}

// The log density is that of the variances, with the dense step integrated out too. It is
// worked out only if they are to move.
std::optional<BlockUpdate::Marginal> BlockUpdate::integrate(const State& state,
                                                            const Hyper& hyper,
                                                            CorrectedCholesky& cholesky) {
  const double nugget = term_.has_nugget() ? hyper.nugget.value : 0;
  const Vector weight = evidence_.node_weight();
  Marginal result{evidence_.dense(), (1 + nugget * weight.array()).inverse()};
  if (!cholesky.factorise(result.kept.cwiseProduct(weight), values_ / hyper.smooth.value,
                          strength_ / hyper.smooth.value)) {
    return {};
  }
  const Index m = joint_.directions();
  const Panel& border = evidence_.border();
  const Vector scale = evidence_.gain() * result.kept;
  Matrix explained = cholesky.inverse_form(border, scale, scratch_);
  if (term_.has_nugget()) {
    explained += weighted_product(border, nugget * evidence_.gain() * scale, border);
  }
  result.dense.precision -= explained.topLeftCorner(m, m);
  result.dense.gradient -= explained.col(m).head(m);
  if (widths_.empty()) return result;

  result.log_density = term_.log_prior(hyper.smooth, hyper.nugget) +
                       (explained(m, m) + log_of(result.kept).sum() - cholesky.log_det() +
                        log_det_ - term_.size() * hyper.smooth.log) /
                           2;
  if (m == 0) return result;
  Quadratic all = result.dense;
  joint_.add_priors(state, all);
  const Eigen::LLT<Matrix> dense(all.precision);
  if (dense.info() != Eigen::Success) return {};
  result.log_density +=
      all.gradient.dot(dense.solve(all.gradient)) / 2 - half_log_det(dense);
  return result;
}

// The walk is in the SD, since the logarithm of one that may be zero has a long tail.
void BlockUpdate::move_variance(const int k, const State& state, Hyper& hyper,
                                Marginal& marginal, Rng& rng) {
  Hyper proposed = hyper;
  Variance& variance = k == 0 ? proposed.smooth : proposed.nugget;
  const Hyper& typical = tuning_->hyper[term_index_];
  const double unit = std::exp((k == 0 ? typical.smooth : typical.nugget).log / 2);
  const double before = variance.log;
  variance = Variance::from_value(
      std::pow(std::sqrt(variance.value) + unit * widths_[k].value() * rng.jump(), 2));
  std::optional<Marginal> next = integrate(state, proposed, *spare_);
  const double log_ratio = (before - variance.log) / 2 - marginal.log_density;
  if (widths_[k].record(next && rng.accept(next->log_density + log_ratio)) && next) {
    hyper = proposed;
    marginal = std::move(*next);
    cholesky_.swap(spare_);
  }
}

// The variance follows the shape, by what keeps the prior's determinant. The walk is in
// the logit, and some steps go far, since a shape's density can have a plateau.
void BlockUpdate::move_shape(const int k, const State& state, Hyper& hyper,
                             Marginal& marginal, Rng& rng) {
  StepSize& width = widths_[term_.variance_count() + k];
  Hyper proposed = hyper;
  const bool far = rng.uniform() < 0.2;
  const double before = logit(hyper.shape[k]);
  const double after = before + (far ? 3 * rng.normal() : width.value() * rng.jump());
  proposed.shape[k] = logistic(after);
  if (std::abs(after) > 30) return;
  Vector values = values_;
  const double log_det = log_det_;
  Precision precision;
  term_.structure().assemble(proposed.shape, precision);
  load(precision);
  proposed.smooth =
      Variance::from_log(hyper.smooth.log + (log_det_ - log_det) / term_.size());
  std::optional<Marginal> next = integrate(state, proposed, *spare_);
  const double log_ratio = log_logistic_density(after) - log_logistic_density(before) -
                           marginal.log_density +
                           term_.structure().log_shape_prior(proposed.shape) -
                           term_.structure().log_shape_prior(hyper.shape);
  const bool accepted = next && rng.accept(next->log_density + log_ratio);
  if (!far) width.record(accepted);
  if (accepted && next) {
    hyper = proposed;
    marginal = std::move(*next);
    cholesky_.swap(spare_);
  } else {
    values_.swap(values);
    log_det_ = log_det;
  }
}

// All the groups' dispersions move in proportion. With a shape, the term may be nearly
// independent and pass for the family's noise, so some steps go far and keep their sum.
void BlockUpdate::move_dispersion(const State& state, Hyper& hyper, Marginal& marginal,
                                  Rng& rng) {
  const auto log_height = [&] {
    return evidence_.log_height(state) +
           model_.log_dispersion_weight(evidence_.extras().dispersion);
  };
  StepSize& width = widths_.back();
  const Extras before = evidence_.extras();
  const double from = marginal.log_density + log_height();
  const bool far = shapes_ > 0 && rng.uniform() < 0.5;
  double factor = std::exp(far ? 6 * rng.normal() : width.value() * rng.jump());
  Hyper proposed = hyper;
  if (far) {
    const double own = std::exp(hyper.smooth.log - log_det_ / term_.size());
    const double noise = before.dispersion.mean();
    const double shrink = (own + noise) / (own + factor * noise);
    proposed.smooth = Variance::from_value(shrink * hyper.smooth.value);
    factor *= shrink;
  }
  evidence_.set_extras(state, {factor * before.dispersion, before.zero});
  std::optional<Marginal> next = integrate(state, proposed, *spare_);
  const bool accepted = next && rng.accept(next->log_density + log_height() - from);
  if (!far) width.record(accepted);
  if (accepted && next) {
    hyper = proposed;
    marginal = std::move(*next);
    cholesky_.swap(spare_);
  } else {
    evidence_.set_extras(state, before);
  }
}

// In one order or its reverse, which makes the sequence reversible.
void BlockUpdate::move_variances(const State& state, Hyper& hyper, Marginal& marginal,
                                 Rng& rng) {
  const bool backwards = rng.index(2) == 1;
  for (int turn = 0; turn < count(widths_); ++turn) {
    const int k = backwards ? count(widths_) - 1 - turn : turn;
    if (k < term_.variance_count()) {
      move_variance(k, state, hyper, marginal, rng);
    } else if (k < term_.variance_count() + shapes_) {
      move_shape(k - term_.variance_count(), state, hyper, marginal, rng);
    } else {
      move_dispersion(state, hyper, marginal, rng);
    }
  }
}

// As accept_change(), with the evidence's dispersion as part of the move.
bool BlockUpdate::decide(const Change& change, const double log_ratio, State& state,
                         Rng& rng) const {
  if (evidence_.extras().dispersion == state.extras.dispersion) {
    return accept_change(model_, *tuning_, change, log_ratio, state, rng);
  }
  Extras extras = evidence_.extras();
  Vector log_kernel = model_.likelihood->log_kernel(state.eta, extras);
  const auto exchange = [&] {
    std::swap(state.extras, extras);
    state.log_kernel.swap(log_kernel);
  };
  exchange();
  if (accept_change(model_, *tuning_, change, log_ratio, state, rng)) return true;
  exchange();
  return false;
}

void BlockUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const bool starting = proposal == Proposal::kStart;
  if (proposal == Proposal::kSurrogate && ++calls_ % period_ != 0) return;
  if (proposal == Proposal::kWalk && period_ > 1 && rng.index(period_) > 0) return;
  TermState& effects = state.terms[term_index_];
  load(effects.precision);

  // A tenth of the freedom makes the draw a short step, which can leave a tail.
  const double freedom = freedom_.value() / (proposal == Proposal::kWalk ? 10 : 1);
  evidence_.observe(state, starting ? 1 : freedom, rng);
  Hyper hyper = effects.hyper;
  std::optional<Marginal> marginal = integrate(state, hyper, *cholesky_);
  if (!marginal) return;
  const auto misfit = [&] {
    return model_.likelihood->has_dispersion() ? evidence_.misfit(state) : 0;
  };
  double log_ratio = starting ? std::numeric_limits<double>::infinity() : -misfit();
  if (!starting) {
    move_variances(state, hyper, *marginal, rng);
    log_ratio += misfit();
  }
  joint_.add_priors(state, !starting, marginal->dense, rng);

  const std::optional<Vector> step = marginal->dense.draw(rng);
  if (!step) return;
  Vector along = Vector::Constant(step->size() + 1, evidence_.gain());
  along.head(step->size()) = -evidence_.gain() * *step;
  const Vector gradient = evidence_.border().values() * along;
  Vector smooth = cholesky_->draw(marginal->kept.cwiseProduct(gradient), rng);
  Vector nugget;
  Vector change = smooth - effects.total();
  if (term_.has_nugget()) {
    const Vector variance = hyper.nugget.value * marginal->kept;
    nugget =
        variance.cwiseProduct(gradient - evidence_.node_weight().cwiseProduct(smooth)) +
        variance.cwiseSqrt().cwiseProduct(rng.normals(term_.size()));
    change += nugget;
  }

  const Change all{evidence_.to_rows(*step) + term_.to_rows(change),
                   step->head(model_.x.cols()), &evidence_.surrogate()};
  const bool accepted = decide(all, log_ratio, state, rng);
  if (proposal == Proposal::kSurrogate) freedom_.record(accepted);
  if (!accepted) return;
  effects.smooth.swap(smooth);
  effects.nugget.swap(nugget);
  if (effects.hyper.shape != hyper.shape) {
    term_.structure().assemble(hyper.shape, effects.precision);
  }
  effects.hyper = hyper;
  joint_.commit(*step, state);
}

}  // namespace lcar
