#include "mcmc/shared/make_way.h"

#include "math/products.h"

namespace lcar {

void MakeWay::tune(const Tuning& tuning) {
  tuning_ = &tuning;
  smoother_ =
      std::make_unique<Smoother>(model_, terms_, tuning.hyper, tuning.surrogate.weight);
}

MakeWay::Moves MakeWay::absorb(Matrix patterns, const int steps) const {
  Moves moves{Matrix::Zero(smoother_->size(), patterns.cols()), std::move(patterns)};
  for (Index k = 0; k < moves.eta.cols() && !terms_.empty(); ++k) {
    smoother_->fit(-moves.eta.col(k), moves.effects.col(k), {steps});
    moves.eta.col(k) += smoother_->to_rows(moves.effects.col(k));
  }
  return moves;
}

Vector MakeWay::effects(const State& state) const {
  Vector all(smoother_->size());
  for (int k = 0; k < count(terms_); ++k) {
    part(all, smoother_->place(k).smooth) = state.terms[terms_[k]].smooth;
    part(all, smoother_->place(k).nugget) = state.terms[terms_[k]].nugget;
  }
  return all;
}

Matrix MakeWay::pulls(const State& state, const Matrix& columns) const {
  Matrix result(columns.rows(), columns.cols());
  for (int k = 0; k < count(terms_); ++k) {
    const Structure& structure = model_.terms[terms_[k]].structure();
    const TermState& own = state.terms[terms_[k]];
    const auto [smooth, nugget] = smoother_->place(k);
    for (Index c = 0; c < columns.cols(); ++c) {
      const auto column = columns.col(c);
      auto pull = result.col(c);
      part(pull, smooth) = structure.multiply(own.precision, part(column, smooth)) /
                           own.hyper.smooth.value;
      part(pull, nugget) = part(column, nugget) / own.hyper.nugget.value;
    }
  }
  return result;
}

Quadratic MakeWay::posterior(const State& state, const Moves& moves) const {
  const Matrix pull = pulls(state, moves.effects);
  const double strength = tuning_->strength(state.extras);
  const Surrogate& surrogate = tuning_->surrogate;
  return {strength * column_products(moves.eta, surrogate.gradient(state.eta)) -
              column_products(pull, effects(state)),
          strength * cross_product(moves.eta, surrogate.weight, moves.eta) +
              cross_product(pull, Vector::Ones(pull.rows()), moves.effects)};
}

void MakeWay::add(const Vector& change, State& state) const {
  for (int k = 0; k < count(terms_); ++k) {
    state.terms[terms_[k]].smooth += part(change, smoother_->place(k).smooth);
    state.terms[terms_[k]].nugget += part(change, smoother_->place(k).nugget);
  }
}

}  // namespace lcar
