#include "mcmc/series/series_weight_update.h"

#include "math/exp.h"
#include "math/slice.h"
#include "model/changes.h"

namespace lcar {

void SeriesWeightUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  const Changes& changes = term_.structure_as<Changes>();
  TermState& effects = state.terms[term_index_];
  Hyper& hyper = effects.hyper;
  const int periods = changes.series_length();
  const Matrix squares =
      Matrix(by_period(effects.smooth, periods) * changes.cosines()).cwiseAbs2();

  // Given the rest, each weight is gamma with this shape and these rates.
  const double shape = (changes.df() + periods - 1) / 2;
  const auto rates = [&]() -> Vector {
    Precision field;
    changes.field().assemble(hyper.shape, field);
    const Vector forms =
        field.diagonal.cwiseProduct(squares * changes.spectrum(hyper.shape));
    return (changes.df() + forms.array() / hyper.smooth.value) / 2;
  };
  const auto log_density = [&] {
    return term_.log_prior(hyper.smooth, hyper.nugget) +
           term_.log_shape_density(hyper.shape) + term_.log_gaussian(hyper.smooth) -
           shape * log_of(rates()).sum();
  };

  for (double& own : hyper.shape) {
    const auto at = [&](const double value) {
      own = value;
      return log_density();
    };
    own = slice_unit(at, own, rng);
  }
  const auto at = [&](const double log_variance) {
    hyper.smooth = Variance::from_log(log_variance);
    return log_density();
  };
  hyper.smooth = Variance::from_log(slice_real(at, hyper.smooth.log, 1, rng));
  effects.precision.weight =
      rng.gammas(Vector::Constant(squares.rows(), shape)).cwiseQuotient(rates());
  changes.assemble(hyper.shape, effects.precision);
  ++tally_.accepted;
}

}  // namespace lcar
