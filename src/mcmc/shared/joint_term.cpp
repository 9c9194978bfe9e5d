#include "mcmc/shared/joint_term.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "math/panel.h"
#include "math/slice.h"

namespace lcar {

int count_directions(const Model& model, const Indices& joint) {
  int directions = static_cast<int>(model.x.cols());
  for (const int t : joint) directions += model.terms[t].size();
  return directions;
}

JointTerm::JointTerm(const Model& model, const int term, const int first)
    : index_(term), term_(model.terms[term]), directions_{first, first + term_.size()} {
  const Structure& structure = term_.structure();
  const int choices = std::max(structure.candidates(), 1);
  for (int k = 0; k < choices; ++k) {
    Precision precision;
    structure.assemble(Shape(structure.shape_count(), (k + 0.5) / choices), precision);
    Matrix& matrix = structures_.emplace_back(term_.size(), term_.size());
    for (int j = 0; j < term_.size(); ++j) {
      matrix.col(j) = structure.multiply(precision, Vector::Unit(term_.size(), j));
    }
  }
}

const Matrix& JointTerm::structure(const Shape& shape) const {
  return structures_[shape.empty() ? 0 : term_.structure().candidate(shape[0])];
}

void JointTerm::add_prior(const Vector& effects, const Hyper& hyper,
                          Quadratic& posterior) const {
  const int first = directions_.begin;
  part(posterior.gradient, directions_) -=
      structure(hyper.shape) * effects / hyper.smooth.value;
  posterior.precision.block(first, first, term_.size(), term_.size()) +=
      structure(hyper.shape) / hyper.smooth.value;
}

// Integrates out the other directions.
Quadratic JointTerm::marginal(const Quadratic& rest) const {
  const int own = term_.size();
  const int others = count(rest.gradient) - own;
  const int first = directions_.begin;
  const auto other = [&](const int k) { return k < first ? k : k + own; };
  Matrix inner(others, others);
  Matrix border(others, own + 1);
  for (int k = 0; k < others; ++k) {
    for (int l = 0; l < others; ++l) inner(l, k) = rest.precision(other(l), other(k));
    border.row(k) << rest.precision.row(other(k)).segment(first, own),
        rest.gradient[other(k)];
  }
  border = DenseCholesky(inner).whiten_columns(std::move(border));
  Quadratic result{part(rest.gradient, directions_),
                   rest.precision.block(first, first, own, own)};
  result.integrate_out(border.transpose() * border);
  return result;
}

void JointTerm::redraw(const Vector& effects, const Quadratic& rest, Hyper& hyper,
                       Tally& tally, Rng& rng) const {
  const Quadratic data = marginal(rest);
  const Vector linear = data.gradient + data.precision * effects;
  const int size = term_.size();
  Panel bordered(size + 1, size + 1);
  const auto log_density = [&](const double log_variance) {
    const Variance variance = Variance::from_log(log_variance);
    // Both are symmetric, and their transposes are stored by row, as the panel is.
    bordered.values().topLeftCorner(size, size) =
        (data.precision + (1 / variance.value) * structure(hyper.shape)).transpose();
    bordered.values().col(size).head(size) = linear;
    double log_integral = -std::numeric_limits<double>::infinity();
    tally.attempt([&] { log_integral = log_gaussian_integral(bordered); });
    return term_.log_prior(variance, hyper.nugget) +
           term_.structure().log_det(hyper.shape) / 2 + term_.log_gaussian(variance) +
           log_integral;
  };
  // As the shape moves, the variance follows by a random share of the change that would
  // keep the prior's determinant.
  const auto draw_shape = [&] {
    const int choices = count(structures_);
    const double slope = rng.uniform() / term_.size();
    const double base = hyper.smooth.log - slope * term_.structure().log_det(hyper.shape);
    const auto move_to = [&](const double place) {
      hyper.shape[0] = place / choices;
      return base + slope * term_.structure().log_det(hyper.shape);
    };
    Vector log_weight(choices);
    for (int k = 0; k < choices; ++k) log_weight[k] = log_density(move_to(k + 0.5));
    const int chosen = rng.categorical(log_weight);
    hyper.smooth = Variance::from_log(move_to(chosen + rng.uniform()));
  };
  const bool shape_first = !hyper.shape.empty() && rng.uniform() < 0.5;
  if (shape_first) draw_shape();
  hyper.smooth = Variance::from_log(slice_real(log_density, hyper.smooth.log, 4, rng));
  if (!hyper.shape.empty() && !shape_first) draw_shape();
}

JointTerms::JointTerms(const Model& model, const Indices& terms)
    : model_(model), directions_(static_cast<int>(model.x.cols())), hyper_(terms.size()) {
  for (const int t : terms) {
    directions_ = terms_.emplace_back(model, t, directions_).directions().end;
  }
}

void JointTerms::fill_design(Matrix& design) const {
  for (const JointTerm& own : terms_) {
    design.middleCols(own.directions().begin, own.term().size()) =
        own.term().dense_design();
  }
}

void JointTerms::add_to_rows(const Vector& step, Vector& rows) const {
  for (const JointTerm& own : terms_)
    rows += own.term().to_rows(part(step, own.directions()));
}

void JointTerms::from_rows(const Vector& rows, Vector& by_direction) const {
  for (const JointTerm& own : terms_) {
    part(by_direction, own.directions()) = own.term().from_rows(rows);
  }
}

Vector JointTerms::position(const State& state) const {
  Vector result(directions_);
  result.head(state.beta.size()) = state.beta;
  for (const JointTerm& own : terms_) {
    part(result, own.directions()) = state.terms[own.index()].smooth;
  }
  return result;
}

void JointTerms::add_coefficient_prior(const State& state, Quadratic& posterior) const {
  const Index p = state.beta.size();
  posterior.gradient.head(p) += model_.prior.gradient(state.beta);
  posterior.precision.topLeftCorner(p, p) += model_.prior.precision;
}

void JointTerms::add_priors(const State& state, Quadratic& posterior) const {
  add_coefficient_prior(state, posterior);
  for (const JointTerm& own : terms_) {
    const TermState& effects = state.terms[own.index()];
    own.add_prior(effects.smooth, effects.hyper, posterior);
  }
}

// The terms are redrawn in one order or its reverse, which makes the sequence reversible.
void JointTerms::add_priors(const State& state, const bool redraw, const Policy& policy,
                            Quadratic& posterior, Tally& tally, Rng& rng) {
  add_coefficient_prior(state, posterior);
  const int terms = count(terms_);
  const auto add_all = [&](const int skipped, Quadratic& sum) {
    for (int k = 0; k < terms; ++k) {
      if (k != skipped)
        terms_[k].add_prior(state.terms[terms_[k].index()].smooth, hyper_[k], sum);
    }
  };
  for (int k = 0; k < terms; ++k) hyper_[k] = state.terms[terms_[k].index()].hyper;
  const bool backwards = terms > 1 && rng.uniform() < 0.5;
  for (int turn = 0; redraw && turn < terms; ++turn) {
    const int k = backwards ? terms - 1 - turn : turn;
    if (!JointTerm::can_redraw(terms_[k].term(), policy)) continue;
    Quadratic rest = posterior;
    add_all(k, rest);
    terms_[k].redraw(state.terms[terms_[k].index()].smooth, rest, hyper_[k], tally, rng);
  }
  add_all(-1, posterior);
}

void JointTerms::commit(const Vector& step, State& state) const {
  for (int k = 0; k < count(terms_); ++k) {
    TermState& effects = state.terms[terms_[k].index()];
    effects.smooth += part(step, terms_[k].directions());
    effects.hyper = hyper_[k];
    if (!hyper_[k].shape.empty())
      terms_[k].term().structure().assemble(hyper_[k].shape, effects.precision);
  }
}

}  // namespace lcar
