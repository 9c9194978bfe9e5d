#include "mcmc/variances/covariance_update.h"

namespace lcar {
namespace {

// The rate of the gamma distribution of a copy's inverse scale, given its element of the
// inverse covariance, and its Correlated::scale().
double scale_rate(const VariancePrior& prior, const double precision,
                  const double scale) {
  return prior.a * precision + 1 / std::pow(prior.b * scale, 2);
}

// By Bartlett's decomposition.
Matrix inverse_wishart(const double df, const Matrix& scale, Rng& rng) {
  const Index size = scale.rows();
  Matrix bartlett = rng.normals(size, size).triangularView<Eigen::StrictlyLower>();
  const Vector dfs = Vector::LinSpaced(size, df, df - static_cast<double>(size) + 1);
  bartlett.diagonal() = (2 * rng.gammas(dfs / 2)).cwiseSqrt();
  const Matrix upper = DenseCholesky(scale).lower().transpose();
  const Matrix half = bartlett.triangularView<Eigen::Lower>().solve(upper);
  return half.transpose() * half;
}

}  // namespace

void CovarianceUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  Shape shape = effects.hyper.shape;
  const double unit = effects.hyper.smooth.value;
  const Structure& field = structure_.field();
  const int copies = structure_.copies();
  Vector scales =
      2 * prior_.a * rng.gammas(Vector::Constant(copies, (prior_.a + copies) / 2));
  for (int k = 0; k < copies; ++k) {
    scales[k] /=
        scale_rate(prior_, effects.precision.mixing(k, k) / unit, structure_.scale(k));
  }
  structure_.summarise(effects.smooth, statistics_);
  const double df = prior_.a + copies - 1 + field.size();
  const auto spread = [&] {
    Matrix sum = structure_.products(statistics_, shape);
    sum.diagonal() += scales;
    return sum;
  };
  slice_.advance();
  for (int k = 0; k < field.shape_count(); ++k) {
    const auto log_density = [&](const double value) {
      shape[k] = value;
      return copies * field.log_det(shape) / 2 + field.log_shape_prior(shape) -
             df * DenseCholesky(spread()).log_det() / 2;
    };
    shape[k] = slice_.unit(log_density, shape[k], rng);
  }
  const Matrix covariance = inverse_wishart(df, spread(), rng) / unit;
  if (!tally_.record(structure_.set_covariance(covariance, shape))) return;
  effects.hyper.shape = shape;
  structure_.assemble(shape, effects.precision);
}

void CovarianceScaleUpdate::apply(State& state, const Proposal /*proposal*/, Rng& rng) {
  const int copies = structure_.copies();
  for (int to = 0; to < copies; ++to) {
    move(to, to, state, rng);
    move(to, (to + 1 + rng.index(copies - 1)) % copies, state, rng);
  }
}

// Only element `from` of the inverse covariance's diagonal changes. For a scaling by c,
// the prior's determinant and the Jacobian together leave a factor of c^-(df + copies -
// 1).
void CovarianceScaleUpdate::move(const int to, const int from, State& state, Rng& rng) {
  TermState& effects = state.terms[term_index_];
  const VariancePrior& prior = term_.variance_prior();
  Vector direction = Vector::Zero(structure_.size());
  part(direction, structure_.copy(to)) = part(effects.smooth, structure_.copy(from));
  const ScaleLines::Line line = lines_.find(state, direction);
  const Matrix& inverse = effects.precision.mixing;
  Matrix covariance = structure_.covariance(effects.hyper.shape);
  const double power = prior.a + structure_.copies();
  const bool scales = to == from;
  const auto step_at = [&](const double x) { return scales ? std::expm1(x) : x; };
  const auto log_density = [&](const double x) {
    const double step = step_at(x);
    const double precision =
        scales ? inverse(to, to) * std::exp(-2 * x)
               : inverse(from, from) + x * (x * inverse(to, to) - 2 * inverse(to, from));
    return line.gain(step) - (scales ? (power - 1) * x : 0) -
           power / 2 *
               std::log(scale_rate(prior, precision / effects.hyper.smooth.value,
                                   structure_.scale(from)));
  };
  const double width =
      scales ? 1 : 1 / std::sqrt(inverse(to, to) * covariance(from, from));
  const double step = step_at(slice_real(log_density, 0, width, rng));

  covariance.row(to) += step * covariance.row(from);
  covariance.col(to) += step * covariance.col(from);
  Shape shape = effects.hyper.shape;
  const Change change{step * line.eta, step * line.beta};
  if (!structure_.set_covariance(covariance, shape)) return refuse();
  if (!accept(change, 0, state, rng)) return;
  effects.smooth += step * direction;
  effects.hyper.shape = shape;
  structure_.assemble(shape, effects.precision);
}

}  // namespace lcar
