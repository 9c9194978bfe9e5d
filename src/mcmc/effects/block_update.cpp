#include "mcmc/effects/block_update.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "math/exp.h"

namespace lcar {

BlockUpdate::BlockUpdate(const Context& context, const int term, const Indices& joint)
    : TermUpdate(context, term),
      helper_(context.helper),
      joint_(model_, joint),
      evidence_(model_, term, joint_,
                joint.empty() || model_.likelihood->has_dispersion()),
      freedom_(std::min(1.0, std::sqrt(policy_.block_rows / model_.rows()))),
      widths_(joint.empty() ? term_.variance_count() : 0,
              StepSize(3 / std::sqrt(term_.size()))) {
  const Structure& structure = term_.structure();
  shapes_ = joint.empty() ? structure.shape_count() : 0;
  widths_.insert(widths_.end(), shapes_, StepSize(0.5));
  if (joint.empty() && model_.likelihood->has_dispersion()) widths_.push_back(widths_[0]);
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

int BlockUpdate::variance_steps(const Model& model, const Term& term,
                                const Policy& policy) {
  const double steps = model.rows() / (policy.block_step_rows * term.size());
  return static_cast<int>(std::max(std::min(steps, policy.block_steps), 1.0));
}

// The share of a node's noise that is left by the auxiliary observation, and not the
// nugget's. Where that is small, less freedom costs little, and fewer blocks are refused.
double BlockUpdate::freedom_share() const {
  const double nugget = term_.nugget_variance(tuning_->hyper[term_index_]);
  const Vector weight = term_.node_weights(tuning_->surrogate.weight);
  return (1 + nugget / freedom_.value() * weight.array()).inverse().mean();
}

void BlockUpdate::tune() {
  freedom_.adjust(1 - policy_.block_refusals * freedom_share(), 1);
  for (StepSize& width : widths_) width.adjust(0.35, 5);
  evidence_.tune(*tuning_);
  const int visits = count(tuning_->visits);
  if (!term_.has_nugget()) return;
  trade_off_ = std::min(trade_off_, -policy_.least_trade_off);
  if (visits < 16) return;
  Eigen::ArrayXd smooth(visits);
  Eigen::ArrayXd nugget(visits);
  for (int k = 0; k < visits; ++k) {
    smooth[k] = tuning_->visits[k].hyper[term_index_].smooth.value;
    nugget[k] = tuning_->visits[k].hyper[term_index_].nugget.value;
  }
  smooth -= smooth.mean();
  const double slope = (smooth * nugget).sum() / smooth.square().sum();
  trade_off_ = std::min(-policy_.least_trade_off, slope);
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
BlockUpdate::Marginal BlockUpdate::integrate(const State& state, const Hyper& hyper,
                                             CorrectedCholesky& cholesky) {
  const double nugget = term_.nugget_variance(hyper);
  const Vector weight = evidence_.node_weight();
  Marginal result{evidence_.dense(), (1 + nugget * weight.array()).inverse()};
  const Panel& border = evidence_.border();
  const Vector scale = evidence_.gain() * result.kept;
  result.is_known = true;
  double log_factor = 0;
  Matrix of_nugget;
  const auto integrate_smooth = [&] {
    log_factor =
        cholesky.factorise(result.kept.cwiseProduct(weight), values_ / hyper.smooth.value,
                           strength_ / hyper.smooth.value, border, scale, result.dense);
  };
  const auto integrate_nugget = [&] {
    if (term_.has_nugget())
      of_nugget = weighted_product(border, nugget * evidence_.gain() * scale, border);
  };
  // Where variances move, the helper has a whole proposal to itself.
  if (widths_.empty()) {
    helper_.both(integrate_smooth, integrate_nugget);
  } else {
    integrate_smooth();
    integrate_nugget();
  }
  if (term_.has_nugget()) log_factor += result.dense.integrate_out(of_nugget);
  if (widths_.empty()) return result;

  Quadratic all = result.dense;
  joint_.add_priors(state, all);
  result.log_density =
      term_.log_prior(hyper.smooth, hyper.nugget) + term_.log_gaussian(hyper.smooth) +
      (log_of(result.kept).sum() + log_det_) / 2 + log_factor + all.log_integral();
  return result;
}

// The current marginal waits until it is needed, so that it can be found beside another.
void BlockUpdate::know(const State& state, const Hyper& hyper, Marginal& marginal) {
  if (!marginal.is_known) marginal = integrate(state, hyper, *cholesky_);
}

// A Metropolis-Hastings step of the hyperparameters, with the block integrated out.
// prepare() readies the prior and the evidence for `proposed`, and returns the rest of
// the log acceptance ratio. If it changes either, the current marginal must be known.
template <typename Prepare>
bool BlockUpdate::move_to(const Hyper& proposed, const State& state, Hyper& hyper,
                          Marginal& marginal, Rng& rng, const Prepare& prepare) {
  Marginal next;
  double log_ratio = 0;
  const auto propose = [&] {
    log_ratio = prepare();
    next = integrate(state, proposed, *spare_);
  };
  helper_.both([&] { know(state, hyper, marginal); }, [&] { tally_.attempt(propose); });
  if (!next.is_known || !rng.accept(next.log_density - marginal.log_density + log_ratio))
    return false;
  hyper = proposed;
  marginal = std::move(next);
  cholesky_.swap(spare_);
  return true;
}

// The walk is in the SD, since the logarithm of a variance near zero has a long tail.
// The nugget's variance makes way for the structured one.
void BlockUpdate::move_variance(const int k, const State& state, Hyper& hyper,
                                Marginal& marginal, Rng& rng) {
  Hyper proposed = hyper;
  Variance& variance = k == 0 ? proposed.smooth : proposed.nugget;
  const Hyper& typical = tuning_->hyper[term_index_];
  const double unit = std::exp((k == 0 ? typical.smooth : typical.nugget).log / 2);
  const double before = variance.log;
  variance = Variance::from_value(
      std::pow(std::sqrt(variance.value) + unit * widths_[k].value() * rng.jump(), 2));
  double log_jacobian = (before - variance.log) / 2;
  if (k == 0 && trade_off_ < 0) {
    const double nugget =
        hyper.nugget.value + trade_off_ * (variance.value - hyper.smooth.value);
    if (nugget <= 0) {
      widths_[k].record(false);
      return;
    }
    proposed.nugget = Variance::from_value(nugget);
    log_jacobian += hyper.nugget.log - proposed.nugget.log;
  }
  widths_[k].record(
      move_to(proposed, state, hyper, marginal, rng, [&] { return log_jacobian; }));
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
  const bool accepted = move_to(proposed, state, hyper, marginal, rng, [&] {
    const Structure& structure = term_.structure();
    Precision precision;
    structure.assemble(proposed.shape, precision);
    load(precision);
    proposed.smooth =
        Variance::from_log(hyper.smooth.log + (log_det_ - log_det) / term_.size());
    return log_logistic_density(after) - log_logistic_density(before) +
           structure.log_shape_prior(proposed.shape) -
           structure.log_shape_prior(hyper.shape);
  });
  if (!far) width.record(accepted);
  if (accepted) return;
  values_.swap(values);
  log_det_ = log_det;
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
  const double from = log_height();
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
  const bool accepted = move_to(proposed, state, hyper, marginal, rng, [&] {
    evidence_.set_extras(state, {factor * before.dispersion, before.zero});
    return log_height() - from;
  });
  if (!far) width.record(accepted);
  if (!accepted) evidence_.set_extras(state, before);
}

// The steps are made in one order or its reverse, which makes the sequence reversible.
// With one row to a node, a nugget beside steps and any dispersion have cheaper updates,
// and so move here only with the random walks.
void BlockUpdate::move_variances(const State& state, const Proposal proposal,
                                 Hyper& hyper, Marginal& marginal, Rng& rng) {
  const bool backwards = rng.index(2) == 1;
  int turns = variance_steps(model_, term_, policy_) * count(widths_);
  if (proposal == Proposal::kSurrogate && term_.structure().is_mixture() &&
      term_.has_nugget() && model_.rows() <= term_.size())
    turns = std::min(turns, 1);
  for (int turn = 0; turn < turns; ++turn) {
    const int place = backwards ? turns - 1 - turn : turn;
    const int k = place % count(widths_);
    if (k < term_.variance_count()) {
      move_variance(k, state, hyper, marginal, rng);
      continue;
    }
    if (place >= count(widths_))
      continue;  // The other steps cost more, and are made once.
    know(state, hyper, marginal);
    if (k < term_.variance_count() + shapes_) {
      move_shape(k - term_.variance_count(), state, hyper, marginal, rng);
    } else {
      move_dispersion(state, hyper, marginal, rng);
    }
  }
}

// As accept(), with the evidence's dispersion as part of the move.
bool BlockUpdate::decide(const Change& change, const double log_ratio, State& state,
                         Rng& rng) {
  if (evidence_.extras().dispersion == state.extras.dispersion) {
    return accept(change, log_ratio, state, rng);
  }
  RowState other{state.eta, evidence_.extras(), {}};
  other.evaluate(model_);
  std::swap<RowState>(state, other);
  if (accept(change, log_ratio, state, rng)) return true;
  std::swap<RowState>(state, other);
  return false;
}

void BlockUpdate::apply(State& state, const Proposal proposal, Rng& rng) {
  const bool starting = proposal == Proposal::kStart;

  TermState& effects = state.terms[term_index_];
  load(effects.precision);

  // A walk reduces the auxiliary noise, to propose near the current state. That can free
  // a chain from a tail of the posterior.
  const double freedom = freedom_.value() / (proposal == Proposal::kWalk ? 10 : 1);
  evidence_.observe(state, starting ? 1 : freedom, rng);
  Hyper hyper = effects.hyper;
  Marginal marginal;
  const auto misfit = [&] {
    return model_.likelihood->has_dispersion() ? evidence_.misfit(state) : 0;
  };
  double log_ratio = starting ? std::numeric_limits<double>::infinity() : -misfit();
  if (!starting) {
    move_variances(state, proposal, hyper, marginal, rng);
    log_ratio += misfit();
  }
  know(state, hyper, marginal);
  joint_.add_priors(state, !starting, policy_, marginal.dense, tally_, rng);

  const Vector step = marginal.dense.draw(rng);
  const Vector gradient =
      evidence_.gain() * conditional_gradient(evidence_.border(), step);
  Vector smooth = cholesky_->draw(marginal.kept.cwiseProduct(gradient), rng);
  Vector nugget;
  Vector change = smooth - effects.total();
  if (term_.has_nugget()) {
    const Vector variance = hyper.nugget.value * marginal.kept;
    nugget =
        variance.cwiseProduct(gradient - evidence_.node_weight().cwiseProduct(smooth)) +
        variance.cwiseSqrt().cwiseProduct(rng.normals(term_.size()));
    change += nugget;
  }

  const Change all{evidence_.to_rows(step) + term_.to_rows(change),
                   step.head(model_.x.cols()), &evidence_.surrogate()};
  const bool accepted = decide(all, log_ratio, state, rng);
  if (proposal == Proposal::kSurrogate) freedom_.record(accepted);
  if (!accepted) return;
  effects.smooth.swap(smooth);
  effects.nugget.swap(nugget);
  if (effects.hyper.shape != hyper.shape) {
    term_.structure().assemble(hyper.shape, effects.precision);
  }
  effects.hyper = hyper;
  joint_.commit(step, state);
}

}  // namespace lcar
